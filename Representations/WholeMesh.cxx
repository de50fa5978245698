#include "WholeMesh.h"

#include "MeshBuilder.h"

#include <vtkClipPolyData.h>
#include <vtkCompositeDataSet.h>
#include <vtkPlane.h>

namespace isosight {
namespace {

constexpr size_t BytesPerTriangle = 42; // with its ids, and half a point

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

// There one brick spans any of them.
int CoarsestLevel(const Volumes &volumes) {
  int level = 0;
  for (const Volume &volume : volumes.Usable)
    for (const int64_t samples : volume.Get().samples)
      while ((int64_t{ISO_BRICK_CELLS} << level) < samples)
        ++level;
  return level;
}

// Each level has about a quarter of the triangles of the one below.
int LevelThatShouldFit(size_t triangles, size_t limit) {
  int level = 0;
  for (; triangles * BytesPerTriangle > limit; triangles /= 4)
    ++level;
  return level;
}

} // namespace

WholeMesh BuildWholeMesh(Volumes &volumes, vtkDataObject *input, const Settings &settings) {
  const auto silently = [](double) { return true; };
  MeshOptions options{settings.Isovalues};
  options.OriginalIds = true;
  BuildIndices(volumes, silently);
  int &level = options.Detail.finest_level;
  if (settings.Detail.kind == ISO_DETAIL_FULL || settings.Detail.kind == ISO_DETAIL_PIXEL)
    level = std::min(CoarsestLevel(volumes),
                     LevelThatShouldFit(CountTriangles(volumes, options), settings.MemoryLimit));
  else
    options.Detail = settings.Detail;

  WholeMesh mesh;
  for (;; ++level) {
    mesh = {NewOutputFor(input), level};
    FillOutput(volumes, options, silently, input, mesh.Data);
    const auto triangles = static_cast<size_t>(mesh.Data->GetNumberOfElements(vtkDataObject::CELL));
    if (triangles * BytesPerTriangle <= settings.MemoryLimit || level >= CoarsestLevel(volumes))
      break;
  }
  for (const iso_plane &plane : settings.Planes)
    Clip(mesh.Data, plane);
  return mesh;
}

} // namespace isosight
