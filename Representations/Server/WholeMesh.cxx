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

// Empty if it fits. ParaView copies the mesh once more, to draw or to deliver it.
std::string WhyTooLargeToSave(size_t triangles) {
  const size_t needed = triangles * 2 * ISO_MESH_BYTES_PER_TRIANGLE;
  const size_t available = iso_available_memory();
  if (needed <= available)
    return {};
  return "there is not enough memory to save its " + std::to_string(triangles) +
         " triangles, which need " + std::to_string(needed >> 20) + " MiB where " +
         std::to_string(available >> 20) + " MiB are free, so Save Geometry writes none";
}

} // namespace

WholeMesh BuildWholeMesh(Volumes &volumes, vtkDataObject *input, const Settings &settings) {
  const auto silently = [](double) { return true; };
  MeshOptions options{settings.Isovalues};
  options.OriginalIds = true;
  BuildIndices(volumes, silently);
  iso_mesh_fit fit = {settings.IsSaved ? SIZE_MAX : settings.MemoryLimit, 0, 0};
  for (const Volume &volume : volumes.Usable)
    iso_mesh_fit_add_volume(&fit, &volume.Get());
  if (settings.Detail.kind == ISO_DETAIL_FULL || settings.Detail.kind == ISO_DETAIL_PIXEL) {
    const size_t triangles = CountTriangles(volumes, options);
    if (const std::string why = settings.IsSaved ? WhyTooLargeToSave(triangles) : ""; !why.empty())
      return {NewOutputFor(input), 0, why};
    iso_mesh_fit_estimate(&fit, triangles);
  } else {
    options.Detail = settings.Detail;
  }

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
