#include "Grid.h"

#include "Handle.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkMatrix3x3.h>
#include <vtkRectilinearGrid.h>
#include <vtkStructuredGrid.h>

#include <algorithm>

namespace isosight {

bool IsGrid(vtkDataObject *data) {
  return vtkImageData::SafeDownCast(data) || vtkRectilinearGrid::SafeDownCast(data);
}

Extent ExtentOf(vtkDataSet *grid) {
  Extent extent{};
  if (auto *image = vtkImageData::SafeDownCast(grid))
    image->GetExtent(extent.data());
  else if (auto *structured = vtkStructuredGrid::SafeDownCast(grid))
    structured->GetExtent(extent.data());
  else
    vtkRectilinearGrid::SafeDownCast(grid)->GetExtent(extent.data());
  return extent;
}

Geometry GeometryOf(vtkDataSet *grid) {
  Geometry geometry;
  iso_volume &view = geometry.View;
  const Extent extent = ExtentOf(grid);
  for (size_t axis = 0; axis < 3; ++axis) {
    view.first[axis] = extent[2 * axis];
    view.samples[axis] = int64_t{extent[2 * axis + 1]} - extent[2 * axis] + 1;
  }
  if (auto *image = vtkImageData::SafeDownCast(grid)) {
    image->GetOrigin(view.origin);
    image->GetSpacing(view.spacing);
    std::copy_n(image->GetDirectionMatrix()->GetData(), 9, view.direction);
    return geometry;
  }
  auto *rectilinear = vtkRectilinearGrid::SafeDownCast(grid);
  if (!rectilinear)
    return geometry;
  const std::array<vtkDataArray *, 3> given = {rectilinear->GetXCoordinates(),
                                               rectilinear->GetYCoordinates(),
                                               rectilinear->GetZCoordinates()};
  for (size_t axis = 0; axis < 3; ++axis) {
    if (!given[axis] || given[axis]->GetNumberOfTuples() != view.samples[axis])
      throw Failure(ISO_BAD_GEOMETRY);
    geometry.Coordinates[axis] = NewArray(VTK_DOUBLE, 1, view.samples[axis]);
    geometry.Coordinates[axis]->CopyComponent(0, given[axis], 0);
    view.coordinates[axis] = static_cast<double *>(geometry.Coordinates[axis]->GetVoidPointer(0));
  }
  return geometry;
}

std::string SizeOf(const iso_volume &grid) {
  return std::to_string(grid.samples[0]) + " x " + std::to_string(grid.samples[1]) + " x " +
         std::to_string(grid.samples[2]);
}

uint8_t GhostMask(bool onCells) {
  return onCells ? vtkDataSetAttributes::DUPLICATECELL | vtkDataSetAttributes::HIDDENCELL |
                       vtkDataSetAttributes::REFINEDCELL
                 : int{vtkDataSetAttributes::HIDDENPOINT};
}

} // namespace isosight
