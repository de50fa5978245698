// Joins the ranks' pieces of a grid.
#ifndef IsoSight_JoinPieces_h
#define IsoSight_JoinPieces_h

#include "Grid.h"

#include <vector>

namespace isosight {

// One grid of that extent, with the model's type and geometry and the pieces' arrays. The pieces
// must lie within the extent. Null if they leave part of it out. Throws Failure.
vtkSmartPointer<vtkDataSet> JoinPieces(vtkDataSet *model, const std::vector<vtkDataSet *> &pieces,
                                       Extent all);

} // namespace isosight

#endif
