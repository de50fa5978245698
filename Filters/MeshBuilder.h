// The whole isosurfaces of an input's volumes, as polygonal data in the input's structure.
#ifndef IsoSight_MeshBuilder_h
#define IsoSight_MeshBuilder_h

#include "PolyDataBuilder.h"
#include "Volumes.h"

#include <functional>

namespace isosight {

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

} // namespace isosight

#endif
