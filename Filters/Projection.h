// A VTK camera as Core takes it.
#ifndef IsoSight_Projection_h
#define IsoSight_Projection_h

#include <array>

class vtkCamera;

namespace isosight {

// The camera's matrix, row by row, once a renderer has fitted its clipping range to the data.
std::array<double, 16> WorldToClip(vtkCamera *camera, double aspect);

} // namespace isosight

#endif
