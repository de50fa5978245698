#include "Upstream.h"

#include "Handle.h"
#include "JoinPieces.h"
#include "ReaderChecks.h"
#include "vtkIsoSightReader.h"
#include "vtkIsoSightVolumeReader.h"

#include <vtkCommand.h>
#include <vtkCompositeDataSet.h>
#include <vtkFileSeriesReader.h>
#include <vtkImageData.h>
#include <vtkImageReader2.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkStringArray.h>

#include <algorithm>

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

Extent SlicesOf(Extent whole, iso_slab slices) {
  whole[4] += static_cast<int>(slices.first);
  whole[5] = static_cast<int>(std::min<int64_t>(whole[5], whole[4] + slices.count - 1));
  return whole;
}

bool Covers(const Extent &extent, const Extent &wanted) {
  return std::equal(extent.begin(), extent.begin() + 4, wanted.begin()) && extent[4] <= wanted[4] &&
         extent[5] >= wanted[5];
}

} // namespace

// What rank 0 broadcasts to the others.
struct Upstream::SlabRequest {
  std::optional<double> Time;
  iso_slab Slices{}; // none when they may stop serving
};

Upstream::Upstream(vtkAlgorithm *producer, int port, Communicator ranks)
    : Producer(producer), Port(port), Ranks(ranks) {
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
  SlabRequest release;
  if (this->Ranks.GetRank() == 0)
    this->Ranks.Broadcast(release);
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
  if (this->ReadError)
    return;
  // The user has no use for the line in VTK's source, or for the object's address.
  std::string words = text ? static_cast<const char *>(text) : "";
  const size_t start = words.find("): ");
  words = words.substr(start == std::string::npos ? 0 : start + 3);
  std::replace(words.begin(), words.end(), '\n', ' ');
  this->ReadError = "cannot be read: " + words.substr(0, words.find_last_not_of(" .") + 1);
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
    if (auto *reader = vtkIsoSightVolumeReader::SafeDownCast(algorithm))
      names.insert(names.end(), reader->GetFileNames().begin(), reader->GetFileNames().end());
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

// This rank's grid, or null if it has none or several.
vtkSmartPointer<vtkDataSet> Upstream::Produce(const SlabRequest &slab) {
  vtkNew<vtkInformationVector> requests;
  requests->SetNumberOfInformationObjects(this->Port + 1);
  vtkInformation *request = requests->GetInformationObject(this->Port);
  if (slab.Time)
    request->Set(Pipeline::UPDATE_TIME_STEP(), *slab.Time);
  request->Set(Pipeline::UPDATE_PIECE_NUMBER(), this->Ranks.GetRank());
  request->Set(Pipeline::UPDATE_NUMBER_OF_PIECES(), this->Ranks.GetSize());
  request->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(), 0);
  const Extent whole = this->WholeExtent(nullptr);
  if (!IsEmpty(whole))
    request->Set(Pipeline::UPDATE_EXTENT(),
                 (this->Streams ? SlicesOf(whole, slab.Slices) : whole).data(), 6);
  if (!this->ReadError || this->Ranks.GetSize() > 1)
    this->Producer->Update(this->Port, requests);
  const auto grids =
      vtkCompositeDataSet::GetDataSets(this->Producer->GetOutputDataObject(this->Port));
  return grids.size() == 1 && IsGrid(grids[0]) ? grids[0] : nullptr;
}

// A rank that has had an error sends nothing, which leaves the slab incomplete.
vtkSmartPointer<vtkDataSet> Upstream::Gather(vtkDataSet *own, const Extent &extent) {
  vtkSmartPointer<vtkDataSet> part = vtkSmartPointer<vtkImageData>::New();
  const Extent held = own ? ExtentOf(own) : ExtentOf(part);
  if (!this->ReadError && !IsEmpty(held) && held[4] <= extent[5] && held[5] >= extent[4]) {
    part = vtk::TakeSmartPointer(own->NewInstance());
    part->ShallowCopy(own);
    Extent shared = held;
    shared[4] = std::max(held[4], extent[4]);
    shared[5] = std::min(held[5], extent[5]);
    part->Crop(shared.data());
  }
  std::vector<vtkSmartPointer<vtkDataObject>> parts;
  this->Ranks.GetController()->Gather(part, parts, 0);
  if (this->Ranks.GetRank() != 0 || !own)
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
  return within ? JoinPieces(own, pieces, extent) : nullptr;
}

void Upstream::Serve() {
  for (SlabRequest request;;) {
    this->Ranks.Broadcast(request);
    if (request.Slices.count == 0)
      return;
    const auto own = this->Produce(request);
    this->Gather(own, SlicesOf(this->WholeExtent(own), request.Slices));
  }
}

Slab Upstream::Fetch(std::optional<double> time, iso_slab wanted, const std::string &name) {
  SlabRequest request = {time, wanted.count > 0 ? wanted : iso_slab{0, 2}};
  this->Ranks.Broadcast(request);
  const auto own = this->Produce(request);
  const Extent whole = this->WholeExtent(own);
  const Extent extent = SlicesOf(whole, request.Slices);
  const auto grid = this->Ranks.GetSize() > 1 ? this->Gather(own, extent) : own;
  if (this->ReadError)
    throw Failure(ISO_BAD_INPUT, name + " " + *this->ReadError);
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
