// A volume's isosurfaces as polygonal data, written by Core straight into VTK's arrays.
#ifndef IsoSight_MeshBuilder_h
#define IsoSight_MeshBuilder_h

#include "Volume.h"

#include <isosight/scene.h>

#include <vtkPolyData.h>

#include <functional>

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
  const iso_scene *DrawnIn = nullptr; // only what it draws of the volume with this flat index
  Sliding *Slides = nullptr;          // if this mesh is one of a series
  bool MarkChanges = false;           // since the series' earlier isovalues
};

// Takes a fraction in [0, 1], and returns false to abort.
using Progress = std::function<bool(double)>;

// These throw Failure. The indices must be built before the output is filled.
void BuildIndices(Volumes &volumes, const Progress &progress);

size_t CountTriangles(Volumes &volumes, const MeshOptions &options);

// An empty object of the kind that FillOutput needs for this input.
vtkSmartPointer<vtkDataObject> NewOutputFor(vtkDataObject *input);

// Puts each volume's mesh in the volume's place in the input's structure.
void FillOutput(Volumes &volumes, const MeshOptions &options, const Progress &progress,
                vtkDataObject *input, vtkDataObject *output);

// Ids as VTK's cell arrays share them without a copy.
void SetTriangles(vtkPolyData *mesh, vtkDataArray *offsets, vtkDataArray *corners);

} // namespace isosight

#endif
