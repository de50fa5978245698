#include "PickMesh.h"

#include "ArrayView.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkPointData.h>
#include <vtkPoints.h>

#include <algorithm>
#include <functional>

namespace isosight {
namespace {

template <typename T> T *At(vtkDataArray *array, int64_t tuple) {
  return static_cast<T *>(array->GetVoidPointer(0)) + tuple * array->GetNumberOfComponents();
}

// What one scene or image adds to the mesh.
struct PickPiece {
  int64_t Vertices;
  int64_t Triangles;
  std::function<void(const iso_pick_mesh &)> Write;
};

vtkSmartPointer<vtkPolyData> JoinPickPieces(const std::vector<PickPiece> &pieces, int firstRank,
                                            const PickedIds &ids) {
  int64_t vertices = 0;
  int64_t triangles = 0;
  for (const PickPiece &piece : pieces) {
    vertices += piece.Vertices;
    triangles += piece.Triangles;
  }
  const auto positions = NewArray(VTK_DOUBLE, 3, vertices);
  const auto sampleIds = NewArray(VTK_ID_TYPE, 1, vertices, "vtkOriginalPointIds");
  const auto ranks = NewArray(VTK_UNSIGNED_INT, 1, vertices, "vtkProcessId");
  const auto corners = NewArray(VTK_TYPE_INT64, 1, 3 * triangles);
  const auto cellIds = NewArray(VTK_ID_TYPE, 1, triangles, "vtkOriginalCellIds");
  const auto blocks = NewArray(VTK_UNSIGNED_INT, 1, triangles, "vtkCompositeIndex");

  int64_t vertex = 0;
  int64_t triangle = 0;
  for (size_t i = 0; i < pieces.size(); ++i) {
    const iso_pick_mesh part = {At<double>(positions, vertex),      At<int64_t>(sampleIds, vertex),
                                At<int64_t>(corners, 3 * triangle), At<int64_t>(cellIds, triangle),
                                At<uint32_t>(blocks, triangle),     vertex};
    pieces[i].Write(part);
    std::fill_n(At<uint32_t>(ranks, vertex), pieces[i].Vertices, firstRank + i);
    vertex += pieces[i].Vertices;
    triangle += pieces[i].Triangles;
  }

  ids.Translate(false, At<int64_t>(sampleIds, 0), vertices);
  ids.Translate(true, At<int64_t>(cellIds, 0), triangles);

  auto mesh = vtkSmartPointer<vtkPolyData>::New();
  vtkNew<vtkPoints> points;
  points->SetData(positions);
  mesh->SetPoints(points);
  vtkNew<vtkCellArray> cells;
  cells->SetData(3, corners);
  mesh->SetPolys(cells);
  mesh->GetPointData()->AddArray(sampleIds);
  mesh->GetPointData()->AddArray(ranks);
  mesh->GetCellData()->AddArray(cellIds);
  mesh->GetCellData()->AddArray(blocks);
  return mesh;
}

} // namespace

vtkSmartPointer<vtkPolyData> BuildPickMesh(const std::vector<const iso_scene *> &scenes,
                                           int firstRank, const PickedIds &ids) {
  std::vector<PickPiece> pieces;
  pieces.reserve(scenes.size());
  for (const iso_scene *scene : scenes)
    pieces.push_back({iso_scene_drawn_vertices(scene), iso_scene_drawn_triangles(scene),
                      [scene](const iso_pick_mesh &mesh) { iso_scene_pick_mesh(scene, &mesh); }});
  return JoinPickPieces(pieces, firstRank, ids);
}

vtkSmartPointer<vtkPolyData> BuildPickMesh(const iso_image *image, int rank, const PickedIds &ids) {
  const int64_t hits = iso_image_get_info(image)->hit_count;
  return JoinPickPieces(
      {{3 * hits, hits, [image](const iso_pick_mesh &mesh) { iso_image_pick_mesh(image, &mesh); }}},
      rank, ids);
}

} // namespace isosight
