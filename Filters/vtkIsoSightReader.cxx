#include "vtkIsoSightReader.h"

#include "Preview.h"
#include "ReaderPipeline.h"
#include "Reporter.h"

#include <vtkImageData.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkRectilinearGrid.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

using Pipeline = vtkStreamingDemandDrivenPipeline;

struct vtkIsoSightReader::Internals {
  std::shared_ptr<iso_store> Store;
  std::optional<isosight::Preview> Preview;
  isosight::StoredStep Shown;
  isosight::StoreAccess Access;
  isosight::Reporter Messages;
};

vtkStandardNewMacro(vtkIsoSightReader);

vtkIsoSightReader::vtkIsoSightReader() : State(new Internals) {
  this->SetNumberOfInputPorts(0);
}

vtkIsoSightReader::~vtkIsoSightReader() = default;

void vtkIsoSightReader::SetFileName(const char *name) {
  this->FileName = name ? name : "";
  this->State = std::make_unique<Internals>();
  this->Modified();
}

const isosight::StoredStep &vtkIsoSightReader::GetStoredStep() const {
  return this->State->Shown;
}

template <typename Work> void vtkIsoSightReader::RunAndReport(const Work &work) {
  const std::string cause = isosight::CauseOfFailure(work);
  const isosight::Diagnosis error = {"IsoSight cannot read the store: " + cause + ".", cause, true};
  this->State->Messages.Report(this, cause.empty() ? isosight::Diagnosis{} : error);
}

// A failure leaves an empty output, since the pipeline would add messages of its own to an error.
int vtkIsoSightReader::RequestDataObject(vtkInformation * /*request*/,
                                         vtkInformationVector ** /*inputs*/,
                                         vtkInformationVector *outputs) {
  if (!this->FileName.empty() && !this->State->Store)
    this->RunAndReport([this] { this->State->Store = isosight::OpenStore(this->FileName); });
  const bool rectilinear = this->State->Store &&
                           iso_store_get_info(this->State->Store.get())->layout.grid.coordinates[0];
  vtkSmartPointer<vtkDataObject> wanted = vtkSmartPointer<vtkImageData>::New();
  if (rectilinear)
    wanted = vtkSmartPointer<vtkRectilinearGrid>::New();
  vtkDataObject *present = vtkDataObject::GetData(outputs);
  if (!present || present->GetDataObjectType() != wanted->GetDataObjectType())
    outputs->GetInformationObject(0)->Set(vtkDataObject::DATA_OBJECT(), wanted);
  return 1;
}

void vtkIsoSightReader::Describe(vtkInformation *output) {
  const iso_store_info &info = *iso_store_get_info(this->State->Store.get());
  std::copy_n(isosight::WholeExtentOf(info.layout.grid).begin(), 6, this->WholeExtent);
  if (info.layout.timed)
    isosight::OfferTimes({info.times, info.times + info.step_count}, output);
  isosight::Extent region{};
  std::copy_n(this->Region, 6, region.begin());
  const isosight::Preview &preview =
      this->State->Preview.emplace(this->State->Store.get(), region, this->Level);
  this->Summary = preview.Describe();
  output->Set(Pipeline::WHOLE_EXTENT(), preview.GetExtent().data(), 6);
  output->Set(vtkDataObject::ORIGIN(), preview.GetGrid().origin, 3);
  output->Set(vtkDataObject::SPACING(), preview.GetGrid().spacing, 3);
  output->Set(vtkDataObject::DIRECTION(), preview.GetGrid().direction, 9);
  const iso_store_array &first = info.layout.arrays[0];
  if (!first.on_cells)
    vtkDataObject::SetPointDataActiveScalarInfo(output, isosight::VTKTypeOf(first.type),
                                                first.components);
}

int vtkIsoSightReader::RequestInformation(vtkInformation * /*request*/,
                                          vtkInformationVector ** /*inputs*/,
                                          vtkInformationVector *outputs) {
  vtkInformation *output = outputs->GetInformationObject(0);
  isosight::OfferNothing(output);
  this->State->Preview.reset();
  this->Summary.clear();
  if (this->State->Store)
    this->RunAndReport([&] { this->Describe(output); });
  return 1;
}

void vtkIsoSightReader::Read(vtkInformation *output) {
  Internals &state = *this->State;
  const iso_store_info &info = *iso_store_get_info(state.Store.get());
  const size_t step = isosight::RequestedStep(output, info.times, info.step_count);
  const isosight::StoredStep place = {state.Store, static_cast<int64_t>(step),
                                      state.Preview->GetResampling()};
  const isosight::Extent part = isosight::RequestedPart(output, state.Preview->GetExtent());

  vtkDataSet *grid = vtkDataSet::GetData(output);
  const iso_status status = isosight::Attempt([&] {
    iso_cursor *cursor = state.Access.MoveTo(place);
    iso_cursor_set_cache(cursor, 0);
    state.Preview->Fill(cursor, place.Step, part, grid);
  });
  if (status != ISO_OK)
    throw isosight::Failure(status, state.Access.Explain(status));
  if (info.layout.timed)
    grid->GetInformation()->Set(vtkDataObject::DATA_TIME_STEP(), info.times[place.Step]);
  state.Shown = place;
  state.Access.FetchAhead();
}

int vtkIsoSightReader::RequestData(vtkInformation * /*request*/, vtkInformationVector ** /*inputs*/,
                                   vtkInformationVector *outputs) {
  this->State->Shown = {};
  if (this->State->Preview)
    this->RunAndReport([&] { this->Read(outputs->GetInformationObject(0)); });
  if (!this->State->Shown.Store)
    vtkDataObject::GetData(outputs)->Initialize();
  return 1;
}
