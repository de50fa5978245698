#include "StepClient.h"

#include "Handle.h"
#include "Shared/SymmetricMode.h"
#include "vtkIsoSightRepresentation.h"
#include "vtkPVIsoSightStepInformation.h"

#include <vtkNew.h>
#include <vtkSMProxy.h>
#include <vtkSMSession.h>

#include <cmath>

namespace isosight {

vtkIsoSightRepresentation *StepClient::GetRepresentation() const {
  return this->Proxy->GetObjectsCreated()
             ? vtkIsoSightRepresentation::SafeDownCast(this->Proxy->GetClientSideObject())
             : nullptr;
}

void StepClient::Exchange(vtkPVIsoSightStepInformation *step) {
  const double start = Now();
  StepResult &result = step->GetResult();
  if (!this->Proxy->GatherInformation(step, vtkPVSession::DATA_SERVER) &&
      !this->Proxy->GetSession()->GetIsAlive())
    result.Counts.Fail(ISO_BAD_MESSAGE);
  size_t bytes = 0;
  for (const auto &message : result.Messages)
    bytes += message.size();
  iso_link_note_exchange(&this->Link, bytes, Now() - start - result.Counts.Seconds);
}

void StepClient::Step(const Target &target, const iso_frame_action &action) {
  const double start = Now();
  this->LastTarget = target;
  this->LastBudget = action.budget;
  if (target.View.SendPatches && std::isfinite(action.message_seconds) &&
      this->Link.round_trip == 0) {
    vtkNew<vtkPVIsoSightStepInformation> ping;
    ping->GetRequest().Ping = true;
    this->Exchange(ping);
  }
  vtkNew<vtkPVIsoSightStepInformation> step;
  StepRequest &request = step->GetRequest();
  request.View = target.View;
  request.Budget = action.budget;
  request.Patience = action.patience;
  request.SkipsLevels = action.skips_levels;
  request.MessageBytes = iso_link_message_bytes(&this->Link, action.message_seconds);
  request.Resend = !this->HasPatches;
  request.WasOutOfMemory = this->Latest.Counts.Failure == ISO_OUT_OF_MEMORY;
  this->Exchange(step);

  vtkIsoSightRepresentation *representation = this->GetRepresentation();
  const StepResult &result = step->GetResult();
  StepCounts &counts = this->Latest.Counts = result.Counts;
  counts.Fail(Attempt([&] { representation->Receive(result); }));
  this->HasPatches = target.View.SendPatches && counts.Failure == ISO_OK;
  if (target.View.SendPatches)
    representation->CountReceived(counts);
  if (result.Report.Indexed || !result.Report.Error.empty())
    this->AboutData = Diagnose(result.Report, representation->GetIsoValues());
  this->Latest.StepSeconds = Now() - start;
}

iso_change StepClient::Compare(const Target &target) const {
  const std::optional<Target> &last = this->LastTarget;
  if (SymmetricRanks().OnAnyRank(!last || last->Generation != target.Generation))
    return ISO_CHANGE_SURFACE;
  return last && last->View == target.View ? ISO_CHANGE_NONE : ISO_CHANGE_VIEWPOINT;
}

bool StepClient::IsUpToDate() const {
  vtkIsoSightRepresentation *representation = this->GetRepresentation();
  return this->LastTarget && this->LastTarget->Generation == representation->GetGeneration() &&
         !representation->GetNeedsUpdate();
}

void StepClient::NoteFrame() {
  this->GetRepresentation()->CountDrawing(this->Latest.Counts);
  this->Latest.Message = this->GetDiagnosis();
}

Diagnosis StepClient::GetDiagnosis() const {
  const StepCounts &counts = this->Latest.Counts;
  if (counts.Failure != ISO_OK)
    return this->AboutData.IsError ? this->AboutData : Diagnose(counts.Failure);
  if (const std::string &error = this->GetRepresentation()->GetPropertyError(); !error.empty())
    return DiagnoseProperty(error);
  if (this->AboutData.Text.empty() && counts.ShortOfMemory && counts.Settled &&
      this->LastBudget.draft_level == 0)
    return DiagnoseShortage(counts.Level);
  return this->AboutData;
}

} // namespace isosight
