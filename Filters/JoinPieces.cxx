#include "JoinPieces.h"

#include <vtkCellData.h>
#include <vtkDataArrayRange.h>
#include <vtkImageData.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>
#include <vtkUnsignedCharArray.h>

namespace isosight {
namespace {

Extent CellsOf(Extent extent) {
  for (size_t axis = 0; axis < 3; ++axis)
    --extent[2 * axis + 1];
  return extent;
}

vtkIdType IdIn(const Extent &extent, int x, int y, int z) {
  return x - extent[0] +
         (extent[1] - extent[0] + vtkIdType{1}) *
             (y - extent[2] + (extent[3] - extent[2] + vtkIdType{1}) * (z - extent[4]));
}

// Returns how many tuples the piece has there.
vtkIdType Paste(vtkDataSetAttributes *from, const Extent &piece, vtkDataSetAttributes *to,
                const Extent &all) {
  if (IsEmpty(piece))
    return 0;
  for (int i = 0; i < from->GetNumberOfArrays(); ++i) {
    vtkDataArray *source = from->GetArray(i);
    if (!source || !source->GetName())
      continue;
    vtkDataArray *target = to->GetArray(source->GetName());
    if (!target) {
      const auto made = NewArray(source->GetDataType(), source->GetNumberOfComponents(),
                                 IdIn(all, all[1], all[3], all[5]) + 1, source->GetName());
      made->Fill(0);
      to->AddArray(target = made);
      if (source == from->GetScalars())
        to->SetScalars(target);
    }
    for (int z = piece[4]; z <= piece[5]; ++z)
      for (int y = piece[2]; y <= piece[3]; ++y)
        target->InsertTuples(IdIn(all, piece[0], y, z), piece[1] - piece[0] + 1,
                             IdIn(piece, piece[0], y, z), source);
  }
  return IdIn(piece, piece[1], piece[3], piece[5]) + 1;
}

void PasteCoordinates(const std::vector<vtkDataSet *> &pieces, Extent all, vtkRectilinearGrid *to) {
  std::array<vtkSmartPointer<vtkDataArray>, 3> axes;
  for (size_t axis = 0; axis < 3; ++axis)
    axes[axis] = NewArray(VTK_DOUBLE, 1, all[2 * axis + 1] - all[2 * axis] + 1);
  for (vtkDataSet *piece : pieces) {
    const Geometry geometry = GeometryOf(piece);
    for (size_t axis = 0; axis < 3; ++axis)
      axes[axis]->InsertTuples(geometry.View.first[axis] - all[2 * axis],
                               geometry.View.samples[axis], 0, geometry.Coordinates[axis]);
  }
  to->SetExtent(all.data());
  to->SetXCoordinates(axes[0]);
  to->SetYCoordinates(axes[1]);
  to->SetZCoordinates(axes[2]);
}

} // namespace

vtkSmartPointer<vtkDataSet> JoinPieces(vtkDataSet *model, const std::vector<vtkDataSet *> &pieces,
                                       Extent all) {
  auto whole = vtk::TakeSmartPointer(model->NewInstance());
  whole->CopyStructure(model);
  if (auto *image = vtkImageData::SafeDownCast(whole))
    image->SetExtent(all.data());
  else
    PasteCoordinates(pieces, all, vtkRectilinearGrid::SafeDownCast(whole));
  vtkIdType cells = 0;
  for (vtkDataSet *piece : pieces) {
    Paste(piece->GetPointData(), ExtentOf(piece), whole->GetPointData(), all);
    cells +=
        Paste(piece->GetCellData(), CellsOf(ExtentOf(piece)), whole->GetCellData(), CellsOf(all));
  }
  // What was another rank's cell is now simply a cell.
  if (vtkUnsignedCharArray *ghosts = whole->GetCellGhostArray())
    for (auto &flags : vtk::DataArrayValueRange<1>(ghosts))
      flags &= ~vtkDataSetAttributes::DUPLICATECELL;
  return cells >= whole->GetNumberOfCells() ? whole : nullptr;
}

} // namespace isosight
