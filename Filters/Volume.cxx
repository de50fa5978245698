#include "Volume.h"

#include "vtkIsoSightReader.h"

#include <vtkAlgorithm.h>
#include <vtkBoundingBox.h>
#include <vtkCellData.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>

#include <vtkInformation.h>

#include <vtkPointData.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStringArray.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <mutex>
#include <tuple>

namespace isosight {
namespace {

iso_flags FlagsOf(vtkDataSetAttributes *attributes, vtkIdType count, uint8_t mask) {
  auto *ghosts = vtkUnsignedCharArray::SafeDownCast(
      attributes->GetArray(vtkDataSetAttributes::GhostArrayName()));
  if (!ghosts || ghosts->GetNumberOfValues() != count)
    return {};
  return {ghosts->GetPointer(0), mask};
}

// Launchers say how many ranks they started on this machine.
void ShareCoresBetweenRanks() {
  for (const char *name :
       {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_NTASKS_PER_NODE"})
    if (const char *value = std::getenv(name)) {
      iso_share_cores(static_cast<int>(std::strtol(value, nullptr, 10)));
      return;
    }
}

} // namespace

// ParaView puts a filter behind every source, which copies the output anew whenever a consumer
// comes or changes. The copy's time would keep those consumers from sharing an index.
DatedData InputOf(vtkAlgorithm *consumer) {
  vtkDataObject *input = consumer->GetInputDataObject(0, 0);
  vtkAlgorithm *producer = input ? consumer->GetInputAlgorithm(0, 0) : nullptr;
  const bool isCopy = producer && producer->IsA("vtkPVPostFilter");
  vtkDataObject *original = isCopy ? producer->GetInputDataObject(0, 0) : input;
  if (!original)
    return {input};
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  vtkInformation *request = consumer->GetInputInformation();
  const int pieces = std::max(request->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()), 1);
  auto *reader =
      vtkIsoSightReader::SafeDownCast(isCopy ? producer->GetInputAlgorithm(0, 0) : producer);
  return {input,
          std::max(original->GetMTime(), original->GetUpdateTime()),
          pieces > 1,
          vtkDataSet::SafeDownCast(input) ? request->Get(Pipeline::WHOLE_EXTENT()) : nullptr,
          reader ? reader->GetStoredStep() : StoredStep{},
          std::clamp(request->Get(Pipeline::UPDATE_PIECE_NUMBER()), 0, pieces - 1),
          pieces};
}

ArrayChoice ChoiceOf(vtkAlgorithm *consumer, int component) {
  vtkInformation *selection = consumer->GetInputArrayInformation(0);
  const char *name = selection->Get(vtkDataObject::FIELD_NAME());
  return {name ? name : "",
          selection->Get(vtkDataObject::FIELD_ASSOCIATION()) ==
              vtkDataObject::FIELD_ASSOCIATION_CELLS,
          component};
}

Volume::Volume(vtkDataSet *grid, vtkDataArray *array, bool onCells, int component,
               unsigned int flatIndex, vtkMTimeType sourceTime)
    : Grid(vtk::TakeSmartPointer(grid->NewInstance())), Array(array), Field(array, onCells),
      Place(GeometryOf(grid)), View(Place.View), FlatIndex(flatIndex),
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
}

Volume::Volume(const DatedData &input, iso_cursor *cursor, vtkDataArray *array, int32_t storedArray,
               int component)
    : Grid(vtk::TakeSmartPointer(vtkDataSet::SafeDownCast(input.Data)->NewInstance())),
      Array(array), FlatIndex(0), DataTime(input.Time), Store(input.Stored.Store.get()),
      Cursor(cursor), Piece(input.Piece), Pieces(input.Pieces) {
  ShareCoresBetweenRanks();
  this->Grid->ShallowCopy(input.Data);
  this->Grid->GetFieldData()->Initialize();
  iso_part part{};
  Check(iso_cursor_part(cursor, storedArray,
                        array->GetNumberOfComponents() == 1 ? ISO_MAGNITUDE : component, &part));
  this->View = part.volume;
  this->StoredIndex = part.index;
}

ArrayView Volume::Lend(vtkDataArray *array, bool onCells) const {
  if (this->IsStored())
    return ArrayView(
        array,
        iso_cursor_array(this->Cursor, FindStoredArray(this->Store, array->GetName(), onCells)));
  const int association = onCells ? vtkDataObject::CELL : vtkDataObject::POINT;
  return array->GetNumberOfTuples() == this->Grid->GetNumberOfElements(association)
             ? ArrayView(array, onCells)
             : ArrayView();
}

std::array<double, 2> Volume::GetRange() const {
  std::array<double, 2> range{};
  if (!this->IsStored() || !iso_index_range(this->StoredIndex, range.data()))
    this->Array->GetFiniteRange(range.data(),
                                this->View.field.components == 1 ? 0 : this->View.component);
  return range;
}

// A block cannot tell where its neighbours are, least of all those on other ranks.
void Volume::NoteNeighbors(const DatedData &input, bool hasSiblings) {
  for (size_t face = 0; face < 6; ++face) {
    const int64_t at =
        this->View.first[face / 2] + (face % 2 ? this->View.samples[face / 2] - 1 : 0);
    if (hasSiblings || (input.IsPiece && (!input.WholeExtent || input.WholeExtent[face] != at)))
      this->View.shared_faces |= 1U << face;
  }
}

iso_index *Volume::GetIndex() {
  if (this->IsStored())
    return this->StoredIndex;
  static std::map<Identity, std::weak_ptr<iso_index>> shared;
  static std::mutex lock;
  if (!this->Index) {
    const std::lock_guard<std::mutex> guard(lock);
    const Identity key = this->GetIdentity();
    this->Index = shared[key].lock();
    if (!this->Index) {
      ShareCoresBetweenRanks();
      this->Index = Create<iso_index>(iso_index_create, &this->View);
      shared[key] = this->Index;
      static size_t sweepAt = 0;
      if (shared.size() > sweepAt) {
        for (auto entry = shared.begin(); entry != shared.end();)
          entry = entry->second.expired() ? shared.erase(entry) : std::next(entry);
        sweepAt = 2 * shared.size();
      }
    }
  }
  return this->Index.get();
}

std::string Volume::GetScalarsName() const {
  std::string name = this->Array->GetName() ? this->Array->GetName() : "Scalars";
  // A mesh has arrays of its own by these names, and a second would free the first.
  const bool taken = name == "Normals" || name == "Gradients" || name == "vtkOriginalPointIds";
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

namespace {

vtkDataArray *ChosenIn(vtkDataSet *grid, const ArrayChoice &choice, bool &onCells) {
  onCells = choice.Name.empty() ? !grid->GetPointData()->GetScalars() : choice.OnCells;
  vtkDataSetAttributes *attributes =
      grid->GetAttributes(onCells ? vtkDataObject::CELL : vtkDataObject::POINT);
  return choice.Name.empty() ? attributes->GetScalars() : attributes->GetArray(choice.Name.c_str());
}

// False for an array that the store does not have, such as one that ParaView has converted.
bool AddStored(const DatedData &input, const ArrayChoice &choice, StoreAccess &access,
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
  });
  if (status != ISO_OK)
    found.Refusal = access.Explain(status);
  return true;
}

void AddLeaf(vtkDataObject *leaf, unsigned int flatIndex, vtkMTimeType sourceTime,
             const ArrayChoice &choice, Volumes &found) {
  auto *grid = vtkDataSet::SafeDownCast(leaf);
  if (!leaf || (grid && grid->GetNumberOfPoints() == 0))
    return;
  if (!IsGrid(leaf)) {
    found.Refusal = std::string("a ") + leaf->GetClassName() +
                    " is not image data or a rectilinear grid; apply Resample To Image first";
    return;
  }
  auto *note =
      vtkStringArray::SafeDownCast(grid->GetFieldData()->GetAbstractArray(PreviewNoteName));
  if (note && note->GetNumberOfValues() > 0)
    found.Notice = note->GetValue(0);
  bool onCells = false;
  vtkDataArray *array = ChosenIn(grid, choice, onCells);
  if (!array) {
    found.Absence = choice.Name.empty()
                        ? "the data has no array to contour"
                        : std::string("the data has no numeric ") + (onCells ? "cell" : "point") +
                              " array named \"" + choice.Name + "\"";
    return;
  }
  if (array->GetNumberOfTuples() !=
      (onCells ? grid->GetNumberOfCells() : grid->GetNumberOfPoints())) {
    found.Refusal =
        std::string("the array does not have one value for each ") + (onCells ? "cell" : "point");
    return;
  }
  const iso_status status = Attempt([&] {
    found.Usable.emplace_back(grid, array, onCells, choice.Component, flatIndex, sourceTime);
  });
  if (status != ISO_OK)
    (status == ISO_FLAT_VOLUME ? found.Absence : found.Refusal) = iso_status_text(status);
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

Volumes FindVolumes(const DatedData &input, const ArrayChoice &choice, StoreAccess *access) {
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
  return found;
}

} // namespace isosight
