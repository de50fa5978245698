#include "vtkIsoSightVolumeReader.h"

#include "Communicator.h"
#include "ConvertCommand.h"
#include "FileOrder.h"
#include "ImageFromSlabs.h"
#include "Preview.h"
#include "ReaderPipeline.h"
#include "Reporter.h"
#include "VolumeFiles.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>
#include <iomanip>
#include <sstream>
#include <utility>

namespace {

std::vector<std::string> OptionsOfConvert(int space) {
  if (space != ISO_SPACE_RAS && space != ISO_SPACE_LPS)
    return {};
  return {"--space", space == ISO_SPACE_RAS ? "RAS" : "LPS"};
}

void CheckFitsInMemory(double bytes, const std::vector<std::string> &paths, int space) {
  isosight::ShareCoresBetweenRanks();
  const auto available = static_cast<double>(iso_available_memory());
  if (bytes <= available)
    return;
  std::ostringstream text;
  text << std::fixed << std::setprecision(1) << "it needs " << bytes / (1 << 30)
       << " GiB of memory, and " << available / (1 << 30)
       << " GiB are free. Convert it to a store, and open that:\n  "
       << isosight::ConvertCommand(OptionsOfConvert(space), paths);
  throw isosight::Failure(ISO_VOLUME_TOO_LARGE, text.str());
}

} // namespace

struct vtkIsoSightVolumeReader::Internals {
  std::optional<isosight::VolumeFiles> Files;
  isosight::Slab First; // with no samples
  isosight::Reporter Errors;
  size_t WarningsTold = 0;
};

vtkStandardNewMacro(vtkIsoSightVolumeReader);

vtkIsoSightVolumeReader::vtkIsoSightVolumeReader() : State(new Internals) {
  this->SetNumberOfInputPorts(0);
}

vtkIsoSightVolumeReader::~vtkIsoSightVolumeReader() = default;

void vtkIsoSightVolumeReader::AddFileName(const char *name) {
  if (name && *name)
    this->FileNames.emplace_back(name);
  this->Modified();
}

void vtkIsoSightVolumeReader::RemoveAllFileNames() {
  this->FileNames.clear();
  this->State = std::make_unique<Internals>();
  this->Modified();
}

int vtkIsoSightVolumeReader::CanReadFile(const char *name) {
  return name && isosight::HasHeader(name);
}

void vtkIsoSightVolumeReader::SetSpace(int space) {
  if (std::exchange(this->Space, space) != space)
    this->Modified();
}

void vtkIsoSightVolumeReader::Report(const std::string &cause) {
  Internals &state = *this->State;
  for (; state.Files && state.WarningsTold < state.Files->GetWarnings().size();
       ++state.WarningsTold) {
    const std::string &warning = state.Files->GetWarnings()[state.WarningsTold];
    isosight::Reporter().Report(this, {"IsoSight: " + warning, warning});
  }
  if (!cause.empty())
    state.Errors.Report(this, {"IsoSight cannot read the volume: " + cause, cause, true});
}

void vtkIsoSightVolumeReader::Describe(vtkInformation *output) {
  isosight::InputOptions options;
  options.Space = static_cast<iso_space>(std::clamp<int>(this->Space, 0, ISO_SPACE_LPS));
  if (std::count(this->FileNames.begin(), this->FileNames.end(), "-") > 0)
    throw isosight::Failure(ISO_BAD_INPUT, "only isosight convert reads standard input");
  isosight::VolumeFiles files(isosight::InNaturalOrder(this->FileNames), options, {});
  const isosight::Slab &first = this->State->First = files.Read(0, {0, 0});
  iso_volume grid = first.Grid.View;
  grid.field = {ISO_UINT8, 1, false, "", nullptr};
  isosight::Check(iso_volume_check(&grid));

  output->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(),
              isosight::WholeExtentOf(grid).data(), 6);
  output->Set(vtkDataObject::ORIGIN(), grid.origin, 3);
  output->Set(vtkDataObject::SPACING(), grid.spacing, 3);
  output->Set(vtkDataObject::DIRECTION(), grid.direction, 9);
  if (files.IsTimed())
    isosight::OfferTimes(files.GetTimes(), output);
  if (!first.Arrays.empty() && !first.Arrays[0].Values.on_cells)
    vtkDataObject::SetPointDataActiveScalarInfo(output,
                                                isosight::VTKTypeOf(first.Arrays[0].Values.type),
                                                first.Arrays[0].Values.components);
  this->State->Files.emplace(std::move(files));
}

// A failure leaves an empty output, since the pipeline would add messages of its own to an error.
int vtkIsoSightVolumeReader::RequestInformation(vtkInformation * /*request*/,
                                                vtkInformationVector ** /*inputs*/,
                                                vtkInformationVector *outputs) {
  vtkInformation *output = outputs->GetInformationObject(0);
  isosight::OfferNothing(output);
  this->State->Files.reset();
  if (!this->FileNames.empty())
    this->Report(isosight::CauseOfFailure([&] { this->Describe(output); }));
  return 1;
}

void vtkIsoSightVolumeReader::Read(vtkInformation *output) {
  isosight::VolumeFiles &files = *this->State->Files;
  const isosight::Slab &first = this->State->First;
  const isosight::Extent part =
      isosight::RequestedPart(output, isosight::WholeExtentOf(first.Grid.View));
  if (isosight::IsEmpty(part))
    return;
  const double bytes = isosight::BytesOfImage(first, part);
  CheckFitsInMemory(bytes, this->FileNames, this->Space);

  const std::vector<double> &times = files.GetTimes();
  const size_t step = isosight::RequestedStep(output, times.data(), times.size());
  vtkImageData *image = vtkImageData::GetData(output);
  isosight::FillImage([&](iso_slab wanted) { return files.Read(step, wanted); }, part,
                      [this](double fraction) {
                        this->UpdateProgress(fraction);
                        return !this->GetAbortExecute();
                      },
                      image);
  if (files.IsTimed())
    image->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), times[step]);
}

int vtkIsoSightVolumeReader::RequestData(vtkInformation * /*request*/,
                                         vtkInformationVector ** /*inputs*/,
                                         vtkInformationVector *outputs) {
  vtkImageData *image = vtkImageData::GetData(outputs);
  image->Initialize();
  if (!this->State->Files)
    return 1;
  const std::string cause =
      isosight::CauseOfFailure([&] { this->Read(outputs->GetInformationObject(0)); });
  if (!cause.empty())
    image->Initialize();
  this->Report(cause);
  // A series stays open, so that the next step of a compressed file is not unpacked from its start.
  if (!this->State->Files->IsTimed())
    this->State->Files->Close();
  return 1;
}
