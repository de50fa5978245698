#include "Volume.h"

#include "Handle.h"

#include <vtkAlgorithm.h>
#include <vtkBoundingBox.h>
#include <vtkCellData.h>
#include <vtkCompositeDataIterator.h>
#include <vtkCompositeDataSet.h>
#include <vtkDoubleArray.h>
#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkMatrix3x3.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkUnsignedCharArray.h>

#include <algorithm>
#include <cstdlib>
#include <map>
#include <mutex>
#include <tuple>

namespace isosight {
namespace {

iso_flags FlagsOf(vtkDataSetAttributes *attributes, vtkIdType count, int mask) {
  auto *ghosts = vtkUnsignedCharArray::SafeDownCast(
      attributes->GetArray(vtkDataSetAttributes::GhostArrayName()));
  if (!ghosts || ghosts->GetNumberOfValues() != count)
    return {};
  return {ghosts->GetPointer(0), static_cast<uint8_t>(mask)};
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
  vtkDataObject *original =
      producer && producer->IsA("vtkPVPostFilter") ? producer->GetInputDataObject(0, 0) : input;
  if (!original)
    return {input};
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  vtkInformation *request = consumer->GetInputInformation();
  return {input, std::max(original->GetMTime(), original->GetUpdateTime()),
          request->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()) > 1,
          vtkDataSet::SafeDownCast(input) ? request->Get(Pipeline::WHOLE_EXTENT()) : nullptr};
}

Volume::Volume(vtkDataSet *grid, vtkDataArray *array, bool onCells, int component,
               unsigned int flatIndex, vtkMTimeType sourceTime)
    : Grid(vtk::TakeSmartPointer(grid->NewInstance())), Array(array), Field(array, onCells),
      FlatIndex(flatIndex), DataTime(std::max(sourceTime, array->GetMTime())) {
  // The pipeline may empty its own object while a display still refines.
  this->Grid->ShallowCopy(grid);
  this->View = iso_volume_of(nullptr, ISO_UINT8, 0, 0, 0);
  this->View.field = this->Field.Get();
  this->View.component = array->GetNumberOfComponents() == 1 ? ISO_MAGNITUDE : component;
  this->View.missing_samples =
      FlagsOf(grid->GetPointData(), grid->GetNumberOfPoints(), vtkDataSetAttributes::HIDDENPOINT);
  this->View.skipped_cells =
      FlagsOf(grid->GetCellData(), grid->GetNumberOfCells(),
              vtkDataSetAttributes::DUPLICATECELL | vtkDataSetAttributes::HIDDENCELL |
                  vtkDataSetAttributes::REFINEDCELL);
  this->DescribeGeometry();
  Check(iso_volume_check(&this->View));
}

void Volume::DescribeGeometry() {
  auto *image = vtkImageData::SafeDownCast(this->Grid);
  auto *rectilinear = vtkRectilinearGrid::SafeDownCast(this->Grid);
  const int *extent = image ? image->GetExtent() : rectilinear->GetExtent();
  for (size_t axis = 0; axis < 3; ++axis) {
    this->View.first[axis] = extent[2 * axis];
    this->View.samples[axis] = int64_t{extent[2 * axis + 1]} - extent[2 * axis] + 1;
  }
  if (image) {
    image->GetOrigin(this->View.origin);
    image->GetSpacing(this->View.spacing);
    std::copy_n(image->GetDirectionMatrix()->GetData(), 9, this->View.direction);
    return;
  }
  const std::array<vtkDataArray *, 3> given = {rectilinear->GetXCoordinates(),
                                               rectilinear->GetYCoordinates(),
                                               rectilinear->GetZCoordinates()};
  for (size_t axis = 0; axis < 3; ++axis) {
    if (!given[axis] || given[axis]->GetNumberOfTuples() != this->View.samples[axis])
      throw Failure(ISO_BAD_GEOMETRY);
    this->Coordinates[axis] = NewArray(VTK_DOUBLE, 1, this->View.samples[axis]);
    this->Coordinates[axis]->CopyComponent(0, given[axis], 0);
    this->View.coordinates[axis] =
        static_cast<double *>(this->Coordinates[axis]->GetVoidPointer(0));
  }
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
  // The source's time covers its arrays and extents, and no two objects have the same time.
  using Key = std::tuple<vtkMTimeType, unsigned int, const void *, bool, int>;
  static std::map<Key, std::weak_ptr<iso_index>> shared;
  static std::mutex lock;
  if (!this->Index) {
    const std::lock_guard<std::mutex> guard(lock);
    const Key key{this->DataTime, this->FlatIndex, this->Array, this->View.field.on_cells,
                  this->View.component};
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

void AddLeaf(vtkDataObject *leaf, unsigned int flatIndex, vtkMTimeType sourceTime,
             const ArrayChoice &choice, Volumes &found) {
  auto *grid = vtkDataSet::SafeDownCast(leaf);
  if (!leaf || (grid && grid->GetNumberOfPoints() == 0))
    return;
  if (!vtkImageData::SafeDownCast(leaf) && !vtkRectilinearGrid::SafeDownCast(leaf)) {
    found.Refusal = std::string("a ") + leaf->GetClassName() +
                    " is not image data or a rectilinear grid; apply Resample To Image first";
    return;
  }
  const bool onCells = choice.Name.empty() ? !grid->GetPointData()->GetScalars() : choice.OnCells;
  vtkDataSetAttributes *attributes =
      grid->GetAttributes(onCells ? vtkDataObject::CELL : vtkDataObject::POINT);
  vtkDataArray *array =
      choice.Name.empty() ? attributes->GetScalars() : attributes->GetArray(choice.Name.c_str());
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

Volumes FindVolumes(const DatedData &input, const ArrayChoice &choice) {
  Volumes found;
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
