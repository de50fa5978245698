#include "Volume.h"

#include <vtkCellData.h>
#include <vtkPointData.h>
#include <vtkStructuredGrid.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>

namespace isosight {
namespace {

// As VTK has it for an array without values.
constexpr std::array<double, 2> NoRange = {VTK_DOUBLE_MAX, VTK_DOUBLE_MIN};

iso_flags FlagsOf(vtkDataSetAttributes *attributes, vtkIdType count, uint8_t mask) {
  auto *ghosts = vtkUnsignedCharArray::SafeDownCast(
      attributes->GetArray(vtkDataSetAttributes::GhostArrayName()));
  if (!ghosts || ghosts->GetNumberOfValues() != count)
    return {};
  return {ghosts->GetPointer(0), mask};
}

} // namespace

Volume::Volume(vtkDataSet *grid, vtkDataArray *array, bool onCells, int component,
               unsigned int flatIndex, vtkMTimeType sourceTime)
    : Grid(vtk::TakeSmartPointer(grid->NewInstance())), Array(array), Field(array, onCells),
      Placement(GeometryOf(grid)), View(Placement.View), FlatIndex(flatIndex),
      DataTime(std::max(sourceTime, array->GetMTime())) {
  // The pipeline may empty its own object while a display still refines.
  this->Grid->ShallowCopy(grid);

  this->View.field = this->Field.Get();
  this->View.component = array->GetNumberOfComponents() == 1 ? ISO_MAGNITUDE : component;
  this->View.missing_samples =
      FlagsOf(grid->GetPointData(), grid->GetNumberOfPoints(), GhostMask(false));
  this->View.skipped_cells =
      FlagsOf(grid->GetCellData(), grid->GetNumberOfCells(), GhostMask(true));
  Check(iso_volume_check(&this->View));
  if (auto *structured = vtkStructuredGrid::SafeDownCast(grid))
    this->PlaceOn(structured);
}

void Volume::PlaceOn(vtkStructuredGrid *grid) {
  const int64_t *samples = this->View.samples;
  this->Points = grid->GetPoints() ? grid->GetPoints()->GetData() : nullptr;
  if (!this->Points || this->Points->GetNumberOfTuples() != samples[0] * samples[1] * samples[2])
    throw Failure(ISO_BAD_GEOMETRY);
  this->DataTime = std::max(this->DataTime, grid->GetPoints()->GetMTime());
  this->Curvilinear = SharedGridOf(this->Points, this->DataTime, samples);
  this->View.curvilinear = this->Curvilinear.get();
}

Volume::Volume(const PipelineInput &input, iso_cursor *cursor, vtkDataArray *array,
               int32_t storedArray, int component)
    : Grid(vtk::TakeSmartPointer(vtkDataSet::SafeDownCast(input.Data)->NewInstance())),
      Array(array), FlatIndex(0), DataTime(input.Time), Store(input.Stored.Store.get()),
      Cursor(cursor), Piece(input.Piece), Pieces(input.Pieces) {
  this->Grid->ShallowCopy(input.Data);
  this->Grid->GetFieldData()->Initialize();
  iso_part part{};
  Check(iso_cursor_part(cursor, storedArray,
                        array->GetNumberOfComponents() == 1 ? ISO_MAGNITUDE : component, &part));
  this->View = part.volume;
  this->StoredIndex = part.index;
}

ArrayView Volume::ViewOf(vtkDataArray *array, bool onCells) const {
  if (this->IsStored())
    return ArrayView(
        array,
        iso_cursor_array(this->Cursor, FindStoredArray(this->Store, array->GetName(), onCells)));
  const int association = onCells ? vtkDataObject::CELL : vtkDataObject::POINT;
  return array->GetNumberOfTuples() == this->Grid->GetNumberOfElements(association)
             ? ArrayView(array, onCells)
             : ArrayView();
}

std::array<double, 2> Volume::GetRange() {
  std::array<double, 2> range = NoRange;
  if (this->View.missing_value.used && !this->IsStored()) {
    Check(iso_index_build(this->GetIndex(), &this->View, INFINITY));
    return iso_index_range(this->GetIndex(), range.data()) ? range : NoRange;
  }
  if (this->View.missing_value.used) {
    const iso_status status = Attempt([&] {
      Volume preview(this->Grid, this->Array, false, this->View.component, 0, this->DataTime);
      preview.View.missing_value = this->View.missing_value;
      range = preview.GetRange();
    });
    Check(status == ISO_FLAT_VOLUME ? ISO_OK : status);
    return range;
  }
  if (!this->IsStored() || !iso_index_range(this->StoredIndex, range.data()))
    this->Array->GetFiniteRange(range.data(),
                                this->View.field.components == 1 ? 0 : this->View.component);
  return range;
}

// A block cannot tell where its neighbours are, least of all those on other ranks. A curvilinear
// one may be its own, as where a globe closes.
void Volume::NoteNeighbors(const PipelineInput &input, bool hasSiblings) {
  for (size_t face = 0; face < 6; ++face) {
    const int64_t at =
        this->View.first[face / 2] + (face % 2 ? this->View.samples[face / 2] - 1 : 0);
    if (hasSiblings || this->Curvilinear ||
        (input.IsPiece() && (!input.WholeExtent || input.WholeExtent[face] != at)))
      this->View.shared_faces |= 1U << face;
  }
}

void Volume::Join(std::shared_ptr<const iso_neighbours> neighbors, NeighborTimes times) {
  this->Neighbors = std::move(neighbors);
  this->View.neighbours = this->Neighbors.get();
  this->JoinedAt = times;
}

std::shared_ptr<iso_index> Volume::HoldIndex() {
  if (!this->IsStored() && !this->Index)
    this->Index = SharedIndexOf(this->GetIdentity(), this->View);
  return this->Index;
}

iso_index *Volume::GetIndex() {
  return this->IsStored() ? this->StoredIndex : this->HoldIndex().get();
}

std::string Volume::GetScalarsName() const {
  std::string name = this->Array->GetName() ? this->Array->GetName() : "Scalars";
  // A mesh has arrays of its own by these names, and a second would free the first.
  const bool taken = name == NormalsName || name == "Gradients" || name == "vtkOriginalPointIds";
  if (this->View.field.components == 1)
    return taken ? name + "_Isovalue" : name;
  return name + "_" +
         (this->View.component == ISO_MAGNITUDE ? "Magnitude"
                                                : std::to_string(this->View.component));
}

iso_type Volume::GetScalarsType() const {
  const iso_type type = this->View.field.type;
  return type == ISO_FLOAT32 || iso_type_size(type) <= 2 ? ISO_FLOAT32 : ISO_FLOAT64;
}

} // namespace isosight
