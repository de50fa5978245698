#include "WholeMesh.h"

#include "MeshBuilder.h"

#include <isosight/memory_policy.h>

#include <vtkClipPolyData.h>
#include <vtkCompositeDataSet.h>
#include <vtkPlane.h>

namespace isosight {
namespace {

void Clip(vtkDataObject *meshes, const iso_plane &plane) {
  vtkNew<vtkPlane> function;
  function->SetOrigin(plane.origin);
  function->SetNormal(plane.normal);
  for (vtkPolyData *mesh : vtkCompositeDataSet::GetDataSets<vtkPolyData>(meshes)) {
    if (mesh->GetNumberOfCells() == 0)
      continue;
    vtkNew<vtkClipPolyData> clip;
    clip->SetInputData(mesh);
    clip->SetClipFunction(function);
    clip->InsideOutOn();
    clip->Update();
    mesh->ShallowCopy(clip->GetOutput());
  }
}

} // namespace

WholeMesh BuildWholeMesh(Volumes &volumes, vtkDataObject *input, const Settings &settings) {
  const auto silently = [](double) { return true; };
  MeshOptions options{settings.Isovalues};
  options.OriginalIds = true;
  BuildIndices(volumes, silently);
  iso_mesh_fit fit = {settings.MemoryLimit, 0, 0};
  for (const Volume &volume : volumes.Usable)
    iso_mesh_fit_add_volume(&fit, &volume.Get());
  if (settings.Detail.kind == ISO_DETAIL_FULL || settings.Detail.kind == ISO_DETAIL_PIXEL)
    iso_mesh_fit_estimate(&fit, CountTriangles(volumes, options));
  else
    options.Detail = settings.Detail;

  WholeMesh mesh;
  do {
    mesh = {NewOutputFor(input), fit.level};
    options.Detail.finest_level = fit.level;
    FillOutput(volumes, options, silently, input, mesh.Data);
  } while (!iso_mesh_fit_accept(&fit, mesh.Data->GetNumberOfElements(vtkDataObject::CELL)));
  for (const iso_plane &plane : settings.Planes)
    Clip(mesh.Data, plane);
  return mesh;
}

} // namespace isosight
