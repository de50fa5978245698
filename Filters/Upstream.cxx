#include "Upstream.h"

#include "vtkIsoSightReader.h"

#include <vtkCellData.h>
#include <vtkCommand.h>
#include <vtkCompositeDataSet.h>
#include <vtkDataArrayRange.h>
#include <vtkFileSeriesReader.h>
#include <vtkImageData.h>
#include <vtkImageReader2.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMultiProcessController.h>
#include <vtkPointData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStringArray.h>
#include <vtkUnsignedCharArray.h>
#include <vtkXMLReader.h>

#include <algorithm>
#include <cstring>

namespace isosight {
namespace {

using Pipeline = vtkStreamingDemandDrivenPipeline;

void ListUpstream(vtkAlgorithm *algorithm, std::vector<vtkAlgorithm *> &found) {
  if (!algorithm || std::find(found.begin(), found.end(), algorithm) != found.end())
    return;
  found.push_back(algorithm);
  if (auto *series = vtkFileSeriesReader::SafeDownCast(algorithm))
    ListUpstream(series->GetReader(), found);
  for (int port = 0; port < algorithm->GetNumberOfInputPorts(); ++port)
    for (int i = 0; i < algorithm->GetNumberOfInputConnections(port); ++i)
      ListUpstream(algorithm->GetInputAlgorithm(port, i), found);
}

// A filter may give other values at the ends of a slab than in the whole. And most of VTK's image
// readers claim to honour an extent whether or not they do; some then write past their buffer.
bool MayStream(vtkAlgorithm *algorithm) {
  if (algorithm->IsA("vtkPVPostFilter"))
    return true;
  for (int port = 0; port < algorithm->GetNumberOfInputPorts(); ++port)
    if (algorithm->GetNumberOfInputConnections(port) > 0)
      return false;
  return !algorithm->IsA("vtkImageReader2") ||
         (algorithm->IsA("vtkImageReader") && !algorithm->IsA("vtkNrrdReader") &&
          !algorithm->IsA("vtkNIfTIReader") && !algorithm->IsA("vtkAnalyzeReader"));
}

// A series has its first file's extent, and fills what a smaller one lacks with chance bytes.
bool HasChangedSize(vtkAlgorithm *algorithm) {
  auto *series = vtkFileSeriesReader::SafeDownCast(algorithm);
  if (!series || series->GetNumberOfFileNames() < 2 || series->GetNumberOfOutputPorts() != 1)
    return false;
  vtkNew<vtkInformation> request;
  vtkNew<vtkInformationVector> answer;
  request->Set(Pipeline::REQUEST_INFORMATION());
  answer->SetNumberOfInformationObjects(1);
  // An XML reader tells its extent only when it first parses a file.
  vtkSmartPointer<vtkAlgorithm> reader = series->GetReader();
  if (auto *xml = vtkXMLReader::SafeDownCast(reader)) {
    const auto fresh = vtk::TakeSmartPointer(xml->NewInstance());
    fresh->SetFileName(xml->GetFileName());
    reader = fresh;
  }
  reader->ProcessRequest(request, static_cast<vtkInformationVector **>(nullptr), answer);
  const int *first = series->GetOutputInformation(0)->Get(Pipeline::WHOLE_EXTENT());
  const int *present = answer->GetInformationObject(0)->Get(Pipeline::WHOLE_EXTENT());
  return first && present && !std::equal(first, first + 6, present);
}

// MetaIO tells only the terminal of a file that is cut short, and gives what it has.
void CheckMetaImage(vtkAlgorithm *algorithm) {
  if (!algorithm->IsA("vtkMetaImageReader"))
    return;
  iso_error error{};
  iso_import *opened = nullptr;
  const iso_status status = iso_import_open(vtkImageReader2::SafeDownCast(algorithm)->GetFileName(),
                                            nullptr, &error, &opened);
  const Handle<iso_import> import(opened);
  // It may know kinds of header that we do not.
  if (status != ISO_OK && !std::strstr(error.text, "is too short"))
    return;
  Check(status, error);
  iso_array slice{};
  for (int64_t i = 0; i < iso_import_get_info(opened)->grid.samples[2]; ++i)
    Check(iso_import_read(opened, 1, &slice), error);
}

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

// Empty if the pieces leave some of it out.
vtkSmartPointer<vtkDataSet> Assemble(vtkDataSet *own, const std::vector<vtkDataSet *> &pieces,
                                     Extent all) {
  auto whole = vtk::TakeSmartPointer(own->NewInstance());
  whole->CopyStructure(own);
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

bool Covers(const Extent &extent, const Extent &wanted) {
  return std::equal(extent.begin(), extent.begin() + 4, wanted.begin()) && extent[4] <= wanted[4] &&
         extent[5] >= wanted[5];
}

} // namespace

// It goes to the other ranks as bytes.
struct Upstream::Order {
  std::optional<double> Time;
  iso_slab Slices{}; // none to let them go
};

Upstream::Upstream(vtkAlgorithm *producer, int port, vtkMultiProcessController *controller)
    : Producer(producer), Port(port),
      Controller(controller && controller->GetNumberOfProcesses() > 1 ? controller : nullptr) {
  std::vector<vtkAlgorithm *> all;
  ListUpstream(producer, all);
  for (vtkAlgorithm *algorithm : all)
    this->Watched.emplace_back(
        algorithm, algorithm->AddObserver(vtkCommand::ErrorEvent, this, &Upstream::OnError));
  producer->UpdateInformation();
  vtkInformation *output = producer->GetOutputInformation(port);
  if (output->Has(Pipeline::UPDATE_TIME_STEP()))
    this->PresentTime = output->Get(Pipeline::UPDATE_TIME_STEP());
  this->WasInUse = std::any_of(all.begin(), all.end(), [](vtkAlgorithm *algorithm) {
    vtkDataObject *data =
        algorithm->GetNumberOfOutputPorts() > 0
            ? algorithm->GetOutputInformation(0)->Get(vtkDataObject::DATA_OBJECT())
            : nullptr;
    return data && data->GetUpdateTime() > 0;
  });
  this->Streams =
      std::all_of(all.begin(), all.end(), MayStream) &&
      std::any_of(all.begin(), all.end(), [](vtkAlgorithm *algorithm) {
        return algorithm->GetNumberOfOutputPorts() > 0 &&
               algorithm->GetOutputInformation(0)->Get(vtkAlgorithm::CAN_PRODUCE_SUB_EXTENT());
      });
}

// The pipeline keeps the last request and its data, and others rely on what those were.
Upstream::~Upstream() {
  Order release;
  if (this->Controller && this->Controller->GetLocalProcessId() == 0)
    this->Controller->Broadcast(reinterpret_cast<char *>(&release), sizeof release, 0);
  for (const auto &[algorithm, tag] : this->Watched) {
    algorithm->RemoveObserver(tag);
    for (int port = 0; port < algorithm->GetNumberOfOutputPorts(); ++port) {
      vtkInformation *output = algorithm->GetOutputInformation(port);
      if (output->Has(Pipeline::WHOLE_EXTENT()))
        output->Set(Pipeline::UPDATE_EXTENT(), output->Get(Pipeline::WHOLE_EXTENT()), 6);
      if (this->PresentTime)
        output->Set(Pipeline::UPDATE_TIME_STEP(), *this->PresentTime);
      else
        output->Remove(Pipeline::UPDATE_TIME_STEP());
    }
  }
  if (this->WasInUse)
    (void)Attempt([this] { this->Produce({this->PresentTime, {0, ISO_MAX_SAMPLES}}); });
}

void Upstream::OnError(vtkObject * /*source*/, unsigned long /*event*/, void *text) {
  if (!this->Complaint.empty())
    return;
  // Less the place in VTK's source, and the object's address.
  std::string words = text ? static_cast<const char *>(text) : "";
  const size_t start = words.find("): ");
  words = words.substr(start == std::string::npos ? 0 : start + 3);
  std::replace(words.begin(), words.end(), '\n', ' ');
  this->Complaint = "cannot be read: " + words.substr(0, words.find_last_not_of(" .") + 1);
}

std::vector<double> Upstream::GetTimes() const {
  vtkInformation *output = this->Producer->GetOutputInformation(this->Port);
  const double *times = output->Get(Pipeline::TIME_STEPS());
  return {times, times + (times ? output->Length(Pipeline::TIME_STEPS()) : 0)};
}

std::vector<std::string> Upstream::GetFileNames() const {
  std::vector<std::string> names;
  for (const auto &[algorithm, tag] : this->Watched) {
    auto *series = vtkFileSeriesReader::SafeDownCast(algorithm);
    for (unsigned int i = 0; series && i < series->GetNumberOfFileNames(); ++i)
      names.emplace_back(series->GetFileName(i));
    if (auto *reader = vtkIsoSightReader::SafeDownCast(algorithm))
      names.emplace_back(reader->GetFileName());
    auto *images = vtkImageReader2::SafeDownCast(algorithm);
    if (images && images->GetFileName())
      names.emplace_back(images->GetFileName());
    for (vtkIdType i = 0;
         images && images->GetFileNames() && i < images->GetFileNames()->GetNumberOfValues(); ++i)
      names.push_back(images->GetFileNames()->GetValue(i));
  }
  return names;
}

// A composite's block has no extent in the pipeline, but its own.
Extent Upstream::WholeExtent(vtkDataSet *own) const {
  Extent whole = own ? ExtentOf(own) : Extent{0, -1, 0, -1, 0, -1};
  vtkInformation *output = this->Producer->GetOutputInformation(this->Port);
  if (output->Has(Pipeline::WHOLE_EXTENT()) && IsGrid(output->Get(vtkDataObject::DATA_OBJECT())))
    output->Get(Pipeline::WHOLE_EXTENT(), whole.data());
  return whole;
}

namespace {

Extent SlicesOf(Extent whole, iso_slab slices) {
  whole[4] += static_cast<int>(slices.first);
  whole[5] = static_cast<int>(std::min<int64_t>(whole[5], whole[4] + slices.count - 1));
  return whole;
}

} // namespace

// This rank's grid, or null if it has none or several.
vtkSmartPointer<vtkDataSet> Upstream::Produce(const Order &order) {
  vtkNew<vtkInformationVector> requests;
  requests->SetNumberOfInformationObjects(this->Port + 1);
  vtkInformation *request = requests->GetInformationObject(this->Port);
  if (order.Time)
    request->Set(Pipeline::UPDATE_TIME_STEP(), *order.Time);
  request->Set(Pipeline::UPDATE_PIECE_NUMBER(),
               this->Controller ? this->Controller->GetLocalProcessId() : 0);
  request->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(),
               this->Controller ? this->Controller->GetNumberOfProcesses() : 1);
  request->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
  const Extent whole = this->WholeExtent(nullptr);
  if (!IsEmpty(whole))
    request->Set(Pipeline::UPDATE_EXTENT(),
                 (this->Streams ? SlicesOf(whole, order.Slices) : whole).data(), 6);
  if (this->Complaint.empty() || this->Controller)
    this->Producer->Update(this->Port, requests);
  const auto grids =
      vtkCompositeDataSet::GetDataSets(this->Producer->GetOutputDataObject(this->Port));
  return grids.size() == 1 && IsGrid(grids[0]) ? grids[0] : nullptr;
}

// A rank that has had an error sends nothing, which leaves the slab incomplete.
vtkSmartPointer<vtkDataSet> Upstream::Gather(vtkDataSet *own, const Extent &extent) {
  vtkSmartPointer<vtkDataSet> part = vtkSmartPointer<vtkImageData>::New();
  const Extent held = own ? ExtentOf(own) : ExtentOf(part);
  if (this->Complaint.empty() && !IsEmpty(held) && held[4] <= extent[5] && held[5] >= extent[4]) {
    part = vtk::TakeSmartPointer(own->NewInstance());
    part->ShallowCopy(own);
    Extent shared = held;
    shared[4] = std::max(held[4], extent[4]);
    shared[5] = std::min(held[5], extent[5]);
    part->Crop(shared.data());
  }
  std::vector<vtkSmartPointer<vtkDataObject>> parts;
  this->Controller->Gather(part, parts, 0);
  if (this->Controller->GetLocalProcessId() != 0 || !own)
    return nullptr;
  parts[0] = part;
  std::vector<vtkDataSet *> pieces;
  for (vtkDataObject *piece : parts)
    if (IsGrid(piece) && !IsEmpty(ExtentOf(vtkDataSet::SafeDownCast(piece))))
      pieces.push_back(vtkDataSet::SafeDownCast(piece));
  const bool within = std::all_of(pieces.begin(), pieces.end(), [&](vtkDataSet *piece) {
    const Extent at = ExtentOf(piece);
    return at[0] >= extent[0] && at[1] <= extent[1] && at[2] >= extent[2] && at[3] <= extent[3] &&
           at[4] >= extent[4] && at[5] <= extent[5];
  });
  return within ? Assemble(own, pieces, extent) : nullptr;
}

void Upstream::Serve() {
  for (Order order;;) {
    this->Controller->Broadcast(reinterpret_cast<char *>(&order), sizeof order, 0);
    if (order.Slices.count == 0)
      return;
    const auto own = this->Produce(order);
    this->Gather(own, SlicesOf(this->WholeExtent(own), order.Slices));
  }
}

Slab Upstream::Fetch(std::optional<double> time, iso_slab wanted, const std::string &name) {
  Order order = {time, wanted.count > 0 ? wanted : iso_slab{0, 2}};
  if (this->Controller)
    this->Controller->Broadcast(reinterpret_cast<char *>(&order), sizeof order, 0);
  const auto own = this->Produce(order);
  const Extent whole = this->WholeExtent(own);
  const Extent extent = SlicesOf(whole, order.Slices);
  const auto grid = this->Controller ? this->Gather(own, extent) : own;
  if (!this->Complaint.empty())
    throw Failure(ISO_BAD_INPUT, name + " " + this->Complaint);
  if (!own)
    throw Failure(ISO_BAD_INPUT, name + " is not one image or one rectilinear grid; apply Resample "
                                        "To Image first");
  for (size_t i = 0; wanted.first == 0 && wanted.count > 0 && i < this->Watched.size(); ++i)
    CheckMetaImage(this->Watched[i].first);
  const bool resized = wanted.first == 0 &&
                       std::any_of(this->Watched.begin(), this->Watched.end(),
                                   [](const auto &watch) { return HasChangedSize(watch.first); });
  if (resized || !grid || IsEmpty(extent) || !Covers(ExtentOf(grid), extent) ||
      !Covers(whole, ExtentOf(grid)))
    throw Failure(ISO_BAD_INPUT, name + " is empty, or differs in size from the first");
  return SlabOf(grid, whole);
}

} // namespace isosight
