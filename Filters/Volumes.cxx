#include "Volumes.h"

#include "Communicator.h"
#include "Seams.h"

#include <vtkBoundingBox.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkPointData.h>
#include <vtkStringArray.h>
#include <vtkStructuredGrid.h>

namespace isosight {
namespace {

vtkDataArray *ChosenIn(vtkDataSet *grid, const ArrayChoice &choice, bool &onCells) {
  onCells = choice.Name.empty() ? !grid->GetPointData()->GetScalars() : choice.OnCells;
  vtkDataSetAttributes *attributes =
      grid->GetAttributes(onCells ? vtkDataObject::CELL : vtkDataObject::POINT);
  return choice.Name.empty() ? attributes->GetScalars() : attributes->GetArray(choice.Name.c_str());
}

// False for an array that the store does not have, such as one that ParaView has converted.
bool AddStored(const PipelineInput &input, const ArrayChoice &choice, StoreAccess &access,
               Volumes &found) {
  bool onCells = false;
  vtkDataArray *array = ChosenIn(vtkDataSet::SafeDownCast(input.Data), choice, onCells);
  const int32_t number =
      array ? FindStoredArray(input.Stored.Store.get(), array->GetName(), onCells) : -1;
  if (number < 0)
    return false;
  const iso_status status = Attempt([&] {
    iso_cursor *cursor = access.MoveTo(input.Stored);
    iso_cursor_share(cursor, input.Piece, input.Pieces);
    found.Usable.emplace_back(input, cursor, array, number, choice.Component);
    if (iso_store_may_hold(input.Stored.Store.get(), input.Stored.Step, number,
                           ForCore(choice.MissingValue)))
      found.Usable.back().SetMissingValue(choice.MissingValue);
  });
  if (status != ISO_OK)
    found.Error = access.Explain(status);
  if (onCells && choice.MissingValue)
    found.Warning = "The missing value has no effect on a store's cell array, which was averaged "
                    "to the points when it was written. Give it to the writer, or to "
                    "\"isosight convert --missing-value\", and turn it off here.";
  return true;
}

void AddLeaf(vtkDataObject *leaf, unsigned int flatIndex, vtkMTimeType sourceTime,
             const ArrayChoice &choice, Volumes &found) {
  auto *grid = vtkDataSet::SafeDownCast(leaf);
  if (!leaf || (grid && grid->GetNumberOfPoints() == 0))
    return;
  if (!IsGrid(leaf) && !vtkStructuredGrid::SafeDownCast(leaf)) {
    found.Error =
        std::string("a ") + leaf->GetClassName() +
        " is not image data or a rectilinear or structured grid; apply Resample To Image first";
    return;
  }
  auto *note =
      vtkStringArray::SafeDownCast(grid->GetFieldData()->GetAbstractArray(PreviewNoteName));
  if (note && note->GetNumberOfValues() > 0)
    found.Warning = note->GetValue(0);
  bool onCells = false;
  vtkDataArray *array = ChosenIn(grid, choice, onCells);
  if (!array) {
    found.WhyEmpty = choice.Name.empty()
                         ? "the data has no array to contour"
                         : std::string("the data has no numeric ") + (onCells ? "cell" : "point") +
                               " array named \"" + choice.Name + "\"";
    return;
  }
  if (array->GetNumberOfTuples() !=
      (onCells ? grid->GetNumberOfCells() : grid->GetNumberOfPoints())) {
    found.Error =
        std::string("the array does not have one value for each ") + (onCells ? "cell" : "point");
    return;
  }
  const iso_status status = Attempt([&] {
    found.Usable.emplace_back(grid, array, onCells, choice.Component, flatIndex, sourceTime);
    found.Usable.back().SetMissingValue(choice.MissingValue);
  });
  if (status != ISO_OK)
    (status == ISO_FLAT_VOLUME ? found.WhyEmpty : found.Error) = iso_status_text(status);
}

} // namespace

std::array<double, 6> Volumes::GetBounds() const {
  std::array<double, 6> bounds = {1, -1, 1, -1, 1, -1};
  vtkBoundingBox all;
  for (const Volume &volume : this->Usable) {
    iso_volume_bounds(&volume.Get(), bounds.data());
    all.AddBounds(bounds.data());
  }
  if (all.IsValid())
    all.GetBounds(bounds.data());
  return bounds;
}

std::vector<std::shared_ptr<const void>> Volumes::HoldIndices() {
  std::vector<std::shared_ptr<const void>> indices;
  for (Volume &volume : this->Usable)
    indices.insert(indices.end(), {volume.HoldIndex(), volume.HoldBoxes()});
  return indices;
}

Volumes FindVolumes(const PipelineInput &input, const ArrayChoice &choice, StoreAccess *access) {
  ShareCoresBetweenRanks();
  Volumes found;
  if (access && input.Stored.Store && AddStored(input, choice, *access, found))
    return found;
  if (access)
    access->Release();
  if (auto *composite = vtkCompositeDataSet::SafeDownCast(input.Data)) {
    const auto leaves = vtk::TakeSmartPointer(composite->NewIterator());
    for (leaves->InitTraversal(); !leaves->IsDoneWithTraversal(); leaves->GoToNextItem())
      AddLeaf(leaves->GetCurrentDataObject(), leaves->GetCurrentFlatIndex(), input.Time, choice,
              found);
  } else {
    AddLeaf(input.Data, 0, input.Time, choice, found);
  }
  for (Volume &volume : found.Usable)
    volume.NoteNeighbors(input, found.Usable.size() > 1);
  std::string cracks = JoinBlocks(found.Usable, input.Time);
  if (found.Warning.empty())
    found.Warning = std::move(cracks);
  return found;
}

} // namespace isosight
