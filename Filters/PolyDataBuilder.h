// Has Core write a planned mesh straight into VTK's arrays, and carries the input's arrays over.
#ifndef IsoSight_PolyDataBuilder_h
#define IsoSight_PolyDataBuilder_h

#include "Volume.h"

#include <isosight/mesh.h>

#include <vtkPolyData.h>

namespace isosight {

class Sliding;

struct MeshOptions {
  std::vector<double> Isovalues;
  bool Normals = true;
  bool Gradients = false;
  bool Scalars = true;
  bool DoublePoints = false;
  bool RemoveZeroArea = false;
  bool Strips = false; // in place of triangles, and without cell arrays
  iso_detail Detail{};
  bool OriginalIds = false;           // as ParaView's selections need them
  const iso_scene *DrawnIn = nullptr; // if set, only the bricks that this scene draws
  Sliding *Slides = nullptr;          // if this mesh is one of a series
  bool MarkChanges = false;           // since the series' earlier isovalues
  iso_device *Device = nullptr;       // if set, it fills the mesh, which does not slide
};

// Given cells, it uses them in place of new ones: they must be those that the plan would give.
// Throws Failure.
vtkSmartPointer<vtkPolyData> BuildPolyData(const Volume &volume, const MeshOptions &options,
                                           const iso_mesh_plan *plan, vtkCellArray *cells,
                                           const iso_progress &progress);

} // namespace isosight

#endif
