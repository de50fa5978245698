// A VTK grid's size and geometry, as Core takes them.
#ifndef IsoSight_Grid_h
#define IsoSight_Grid_h

#include "ArrayView.h"

#include <array>
#include <string>

class vtkDataObject;
class vtkDataSet;

namespace isosight {

using Extent = std::array<int, 6>;

// Whether it is image data or a rectilinear grid.
bool IsGrid(vtkDataObject *data);
// Of one of those, or of a structured grid.
Extent ExtentOf(vtkDataSet *grid);

inline bool IsEmpty(const Extent &extent) {
  return extent[0] > extent[1] || extent[2] > extent[3] || extent[4] > extent[5];
}

struct Geometry {
  iso_volume View = iso_volume_of(nullptr, ISO_UINT8, 0, 0, 0);
  std::array<vtkSmartPointer<vtkDataArray>, 3> Coordinates; // which the view points into
};

// Of a structured grid, only the size. Throws Failure for coordinates that do not fit the extent.
Geometry GeometryOf(vtkDataSet *grid);

// Such as "512 x 512 x 216".
std::string SizeOf(const iso_volume &grid);

// The bits of a ghost array that leave a sample, or a cell, out of the surface.
uint8_t GhostMask(bool onCells);

} // namespace isosight

#endif
