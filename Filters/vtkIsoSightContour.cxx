#include "vtkIsoSightContour.h"

#include "Device.h"
#include "Diagnosis.h"
#include "Handle.h"
#include "MeshBuilder.h"
#include "Seams.h"
#include "Sliding.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

using Pipeline = vtkStreamingDemandDrivenPipeline;

namespace {

constexpr double IndexShare = 0.15; // of the progress

bool IsWhole(vtkInformation *output) {
  return output->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()) <= 1;
}

} // namespace

// What one execution leaves for the next.
struct vtkIsoSightContour::Internals {
  std::vector<std::shared_ptr<const void>> Indices;
  isosight::StoreAccess Access;
  isosight::Sliding Slides;
  isosight::Reporter Messages;
  isosight::Device Extractor;
  isosight::Reporter DeviceMessages;
  std::string DeviceUsed = "CPU";
};

vtkStandardNewMacro(vtkIsoSightContour);

vtkIsoSightContour::vtkIsoSightContour() : State(new Internals) {}

vtkIsoSightContour::~vtkIsoSightContour() = default;

void vtkIsoSightContour::SetNumberOfContours(int count) {
  if (count < 0 || static_cast<size_t>(count) == this->Values.size())
    return;
  this->Values.resize(count);
  this->Modified();
}

void vtkIsoSightContour::SetValue(int index, double value) {
  if (index < 0)
    return;
  this->SetNumberOfContours(std::max(index + 1, static_cast<int>(this->Values.size())));
  if (this->Values[index] == value)
    return;
  this->Values[index] = value;
  this->Modified();
}

void vtkIsoSightContour::AcceptDetail(const iso_detail &detail, const char *messageStart) {
  iso_detail tried = detail;
  tried.kind = ISO_DETAIL_DISTANCE; // the only kind of which every number is checked
  if (iso_detail_check(&tried) != ISO_OK) {
    vtkErrorMacro(<< messageStart << " NaN or infinite, so its earlier value stays in use.");
    return;
  }
  this->Detail = detail;
  this->Modified();
}

void vtkIsoSightContour::SetDetail(int detail) {
  static_assert(int{FOCUS} == ISO_DETAIL_FOCUS && int{ERROR_BOUND} == ISO_DETAIL_ERROR_BOUND &&
                int{DISTANCE} == ISO_DETAIL_DISTANCE);
  if (detail != FULL && detail != FOCUS && detail != ERROR_BOUND && detail != DISTANCE) {
    vtkErrorMacro("Detail is not one of its choices, so its earlier value stays in use.");
    return;
  }
  this->Detail.kind = static_cast<iso_detail_kind>(detail);
  this->Modified();
}

void vtkIsoSightContour::SetFocusPoint(double x, double y, double z) {
  iso_detail detail = this->Detail;
  std::copy_n(std::array<double, 3>{x, y, z}.begin(), 3, detail.focus);
  this->AcceptDetail(detail, "FocusPoint is");
}

void vtkIsoSightContour::SetFocusRadius(double radius) {
  iso_detail detail = this->Detail;
  detail.focus_radius = radius;
  this->AcceptDetail(detail, "FocusRadius is negative,");
}

void vtkIsoSightContour::SetErrorBound(double percent) {
  iso_detail detail = this->Detail;
  detail.error_percent = percent;
  this->AcceptDetail(detail, "ErrorBound is negative,");
}

void vtkIsoSightContour::SetDistanceBound(double cells) {
  iso_detail detail = this->Detail;
  detail.distance = cells;
  this->AcceptDetail(detail, "DistanceBound is negative,");
}

vtkIdType vtkIsoSightContour::GetCellsTouched() const {
  return this->State->Slides.CellsTouched;
}

vtkIdType vtkIsoSightContour::GetSlidingBytes() const {
  return static_cast<vtkIdType>(this->State->Slides.GetBytes());
}

const char *vtkIsoSightContour::GetDeviceUsed() const {
  return this->State->DeviceUsed.c_str();
}

// Anything is accepted, so that the message for a wrong type can name the way out.
int vtkIsoSightContour::FillInputPortInformation(int /*port*/, vtkInformation *info) {
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkIsoSightContour::RequestDataObject(vtkInformation * /*request*/,
                                          vtkInformationVector **inputs,
                                          vtkInformationVector *outputs) {
  const auto wanted = isosight::NewOutputFor(vtkDataObject::GetData(inputs[0]));
  vtkDataObject *present = vtkDataObject::GetData(outputs);
  if (!present || present->GetDataObjectType() != wanted->GetDataObjectType())
    outputs->GetInformationObject(0)->Set(vtkDataObject::DATA_OBJECT(), wanted);
  return 1;
}

int vtkIsoSightContour::RequestUpdateExtent(vtkInformation * /*request*/,
                                            vtkInformationVector **inputs,
                                            vtkInformationVector *outputs) {
  vtkInformation *output = outputs->GetInformationObject(0);
  if (!IsWhole(output)) {
    const int needed = isosight::GhostLevelsFor(isosight::ChoiceOf(this, this->Component));
    inputs[0]->GetInformationObject(0)->Set(
        Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(),
        std::max(needed, output->Get(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS())));
  }
  return 1;
}

int vtkIsoSightContour::RequestData(vtkInformation * /*request*/, vtkInformationVector **inputs,
                                    vtkInformationVector *outputs) {
  vtkDataObject *input = vtkDataObject::GetData(inputs[0]);
  vtkDataObject *output = vtkDataObject::GetData(outputs);
  isosight::Diagnosis diagnosis;
  const isosight::PipelineInput given = isosight::InputOf(this);
  const isosight::ArrayChoice choice = isosight::ChoiceOf(
      this, this->Component, isosight::MissingValueOf(this->UseMissingValue, this->MissingValue));
  isosight::Volumes volumes;
  const iso_status found = isosight::Attempt(
      [&] { volumes = isosight::FindVolumes(given, choice, &this->State->Access); });
  const std::string seams = isosight::WarnOfSeamsBetweenRanks(volumes.Usable, given, choice);
  const iso_status status = isosight::Attempt([&] {
    isosight::Check(found);
    isosight::BuildIndices(volumes, [this](double fraction) {
      this->UpdateProgress(IndexShare * fraction);
      return !this->CheckAbort();
    });
    this->State->Indices = volumes.HoldIndices();

    diagnosis = isosight::Diagnose(isosight::Examine(volumes), this->Values);
    // One piece's range says nothing about the whole.
    if (!diagnosis.IsError && !IsWhole(outputs->GetInformationObject(0)))
      diagnosis = {seams, seams};
    isosight::MeshOptions options{this->Values,
                                  this->ComputeNormals,
                                  this->ComputeGradients,
                                  this->ComputeScalars,
                                  this->OutputPointsPrecision == vtkAlgorithm::DOUBLE_PRECISION,
                                  this->RemoveZeroAreaTriangles,
                                  this->GenerateStrips,
                                  this->Detail};
    options.Slides = &this->State->Slides;
    options.MarkChanges = this->MarkTopologyChanges;
    options.Device = this->State->Extractor.Choose(this->Device != 0);
    const int64_t before = this->State->Extractor.GetStats().triangles;
    this->State->Slides.Begin(volumes, this->Values);
    this->Extract(volumes, options, input, output);
    const iso_device_stats device = this->State->Extractor.GetStats();
    this->State->DeviceUsed = *device.name && device.triangles > before ? device.name : "CPU";
    this->State->DeviceMessages.Report(this, isosight::WarnOfFallback(device.cause));
    this->State->Access.FetchAhead();
  });
  if (status != ISO_OK) {
    output->Initialize();
    this->State->Slides.Forget();
  }
  this->State->Slides.End();
  if (status != ISO_ABORTED)
    this->State->Messages.Report(
        this, status == ISO_OK ? diagnosis
                               : isosight::Diagnose(status, this->State->Access.Explain(status)));
  return 1;
}

void vtkIsoSightContour::Extract(isosight::Volumes &volumes, const isosight::MeshOptions &options,
                                 vtkDataObject *input, vtkDataObject *output) {
  const auto report = [this](double fraction) {
    this->UpdateProgress(IndexShare + (1 - IndexShare) * fraction);
    return !this->CheckAbort();
  };
  isosight::FillOutput(volumes, options, report, input, output);
}

void vtkIsoSightContour::PrintSelf(ostream &os, vtkIndent indent) {
  this->Superclass::PrintSelf(os, indent);
  os << indent << "Values:";
  for (const double value : this->Values)
    os << ' ' << value;
  os << '\n' << indent << "Component: " << this->Component << '\n';
}
