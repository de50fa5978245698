#include "ViewDriver.h"

#include "Device.h"
#include "Shared/SymmetricMode.h"
#include "ViewNeeds.h"
#include "vtkIsoSightRepresentation.h"
#include "vtkSMIsoSightRepresentationProxy.h"

#include <vtkClientServerStream.h>
#include <vtkCommand.h>
#include <vtkRenderWindow.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkSMParaViewPipelineController.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSession.h>

#include <utility>

namespace isosight {
namespace {

// Never destroyed, as drivers may outlive static objects.
std::vector<ViewDriver *> &AllDrivers() {
  static auto *drivers = new std::vector<ViewDriver *>;
  return *drivers;
}

} // namespace

ViewDriver::ViewDriver(vtkSMIsoSightRepresentationProxy *proxy, vtkSMRenderViewProxy *view)
    : Proxy(proxy), View(view), Steps(proxy) {
  AllDrivers().push_back(this);
  this->Observations.push_back(
      {view, view->AddObserver(vtkCommand::StartEvent, this, &ViewDriver::OnRenderStart)});
  this->Observations.push_back(
      {view, view->AddObserver(vtkCommand::EndEvent, this, &ViewDriver::OnRenderEnd)});
  vtkSMProxy *scene =
      vtkNew<vtkSMParaViewPipelineController>()->FindAnimationScene(view->GetSession());
  if (auto *player = scene ? vtkObject::SafeDownCast(scene->GetClientSideObject()) : nullptr)
    for (const unsigned long event : {vtkCommand::StartEvent, vtkCommand::EndEvent})
      this->Observations.push_back({player, player->AddObserver(event, this, &ViewDriver::OnPlay)});
}

ViewDriver::~ViewDriver() {
  AllDrivers().erase(std::find(AllDrivers().begin(), AllDrivers().end(), this));
  for (const Observation &observation : this->Observations)
    if (observation.Subject)
      observation.Subject->RemoveObserver(observation.Tag);
  if (this->Interactor && this->Timer)
    this->Interactor->DestroyTimer(this->Timer);
}

// A view that is being destroyed has already cleared its weak pointers.
bool ViewDriver::Drives(vtkSMProxy *view) const {
  return this->View ? view == this->View : view->IsA("vtkSMRenderViewProxy");
}

bool ViewDriver::CanPreview() const {
  return this->IsShown() && this->GetGuiInteractor() &&
         !this->Steps.GetRepresentation()->GetDrawsWholeMesh();
}

Statistics ViewDriver::GetStatistics() const {
  if (!this->IsShown())
    return {};
  Statistics statistics = this->Drawn;
  statistics.Counts.Converged = statistics.Counts.Converged && this->Steps.IsUpToDate();
  return statistics;
}

// Events

void ViewDriver::OnRenderStart(vtkObject * /*view*/, unsigned long /*event*/, void *interactive) {
  const bool isStill = *static_cast<int *>(interactive) == 0;
  this->Dispatch(isStill ? ISO_EVENT_STILL_RENDER_STARTS : ISO_EVENT_INTERACTIVE_RENDER_STARTS,
                 this->Observe());
  if (!this->IsShown())
    return;
  if (isStill && this->GetGuiInteractor())
    this->Proxy->ApplyWidgets();
  this->UpdateView();

  const Target target = this->GetTarget();
  iso_frame_facts facts = this->Observe(target);
  facts.moved = !(std::exchange(this->FrameTarget, target) == target);
  this->Dispatch(ISO_EVENT_VIEW_UPDATED, facts);
  this->SuspendAntialiasing(this->Policy.skips_antialiasing);
  this->Steps.GetRepresentation()->SetStatusText(
      facts.in_gui && !facts.capturing ? this->GetStatusText() : "");
}

void ViewDriver::OnRenderEnd() {
  this->SuspendAntialiasing(false);
  if (this->IsShown())
    this->Steps.NoteFrame();
  iso_frame_facts facts = this->Observe();
  if (facts.shown && !facts.capturing)
    facts = this->Observe(this->GetTarget());
  if (facts.shown) {
    this->Drawn = this->Steps.GetStatistics();
    this->Drawn.Counts.Converged = this->Drawn.Counts.Converged && facts.change == ISO_CHANGE_NONE;
    this->ReportMessages();
  }
  this->Dispatch(ISO_EVENT_RENDER_ENDS, facts);
}

void ViewDriver::OnTimer(vtkObject *interactor, unsigned long /*event*/, void *timer) {
  if (interactor != this->Interactor || !timer || *static_cast<int *>(timer) != this->Timer)
    return;
  this->Timer = 0;
  // Qt also delivers timers in the middle of other work, whose camera must be left alone.
  const iso_frame_facts facts = this->Observe();
  const bool isIdle = iso_frame_policy_is_idle(&this->Policy, &facts);
  this->Dispatch(ISO_EVENT_TIMER, isIdle ? this->Observe(this->GetTarget()) : facts);
}

void ViewDriver::OnPlay(vtkObject * /*scene*/, unsigned long event, void * /*data*/) {
  this->Dispatch(event == vtkCommand::StartEvent ? ISO_EVENT_ANIMATION_STARTS
                                                 : ISO_EVENT_ANIMATION_ENDS,
                 this->Observe());
}

void ViewDriver::OnValueDragged() {
  this->Dispatch(ISO_EVENT_VALUE_DRAGGED, this->Observe());
}

void ViewDriver::OnGeometryWanted() {
  if (this->IsShown())
    this->UpdateView();
}

void ViewDriver::StepAndDraw() {
  const iso_frame_facts facts = this->Observe();
  this->Dispatch(ISO_EVENT_SCRIPT_STEP_STARTS,
                 facts.shown && !facts.needs_update ? this->Observe(this->GetTarget()) : facts);
  this->Dispatch(ISO_EVENT_SCRIPT_STEP_ENDS, this->Observe());
}

// Facts

vtkRenderWindowInteractor *ViewDriver::GetGuiInteractor() const {
  vtkRenderWindowInteractor *interactor = this->View->GetInteractor();
  return interactor && interactor->IsA("QVTKInteractor") ? interactor : nullptr;
}

bool ViewDriver::IsShown() const {
  vtkIsoSightRepresentation *representation = this->Steps.GetRepresentation();
  return this->View && representation && representation->GetVisibility() &&
         representation->GetView();
}

Target ViewDriver::GetTarget() const {
  vtkIsoSightRepresentation *representation = this->Steps.GetRepresentation();
  return {representation->GetGeneration(), ViewpointOf(this->View, representation)};
}

// What can be known at any moment, without the camera or the other ranks.
iso_frame_facts ViewDriver::Observe() const {
  iso_frame_facts facts{};
  facts.now = Now();
  facts.shown = this->IsShown();
  if (!facts.shown)
    return facts;
  facts.in_gui = this->GetGuiInteractor() != nullptr;
  // The view's own flag is protected, and it turns swapping off for just as long.
  facts.capturing = !this->View->GetRenderWindow()->GetSwapBuffers();
  facts.busy = this->View->GetSession()->GetPendingProgress();
  facts.needs_update = this->View->GetNeedsUpdate();
  facts.antialiasing = this->WantsAntialiasing();
  facts.held_value = this->Proxy->IsPreviewing();
  facts.previews = vtkSMPropertyHelper(this->Proxy, "IsoPreview").GetAsInt() != 0;
  // Symmetric ranks must all take the same steps, so their own clocks may not choose a level.
  if (SymmetricRanks().GetSize() == 1)
    facts.frame_rate = vtkSMPropertyHelper(this->Proxy, "IsoFrameRate").GetAsDouble();
  const StepCounts &counts = this->Steps.GetStatistics().Counts;
  facts.last_step = {counts.Failure != ISO_OK,
                     counts.Settled,
                     counts.Revision != this->Drawn.Counts.Revision,
                     counts.Level,
                     counts.Triangles,
                     counts.UsesPixels};
  return facts;
}

// The same, and how that target differs from the last step's. Symmetric ranks agree on the result.
iso_frame_facts ViewDriver::Observe(const Target &target) const {
  iso_frame_facts facts = this->Observe();
  facts.change = this->Steps.Compare(target);
  facts.last_step.failed = SymmetricRanks().OnAnyRank(facts.last_step.failed);
  facts.crosses_link = target.View.SendPatches;
  facts.slow_link = facts.crosses_link && this->Steps.HasPatchesFromAfar();
  return facts;
}

// Actions

void ViewDriver::Dispatch(iso_frame_event event, iso_frame_facts facts) {
  iso_frame_action action = iso_frame_policy_next(&this->Policy, event, &facts);
  while (action.kind == ISO_ACTION_STEP) {
    this->Steps.Step(this->GetTarget(), action);
    facts = this->Observe(this->GetTarget());
    action = iso_frame_policy_next(&this->Policy, ISO_EVENT_STEP_DONE, &facts);
  }
  if (!this->View)
    return;
  if (action.kind == ISO_ACTION_STILL_RENDER)
    this->View->StillRender();
  else if (action.kind == ISO_ACTION_INTERACTIVE_RENDER)
    this->View->InteractiveRender();
  else if (action.kind == ISO_ACTION_KEEP_FRAME)
    this->Drawn = this->Steps.GetStatistics();
  else if (action.kind == ISO_ACTION_START_TIMER)
    this->StartTimer(action.milliseconds);
}

void ViewDriver::StartTimer(int milliseconds) {
  vtkRenderWindowInteractor *interactor = this->GetGuiInteractor();
  if (!interactor)
    return;
  if (interactor != this->Interactor) {
    this->Interactor = interactor;
    this->Timer = 0;
    this->Observations.push_back(
        {interactor, interactor->AddObserver(vtkCommand::TimerEvent, this, &ViewDriver::OnTimer)});
  }
  if (!this->Timer)
    this->Timer = interactor->CreateOneShotTimer(milliseconds);
}

// The update decides where the view renders, which decides whether a display needs its whole mesh.
// That mesh can in turn move the rendering of all displays, so there are two passes.
void ViewDriver::UpdateView() {
  for (int pass = 0; pass < 2; ++pass) {
    for (ViewDriver *driver : AllDrivers()) {
      if (driver->View != this->View || !driver->IsShown())
        continue;
      const bool whole = MustUseWholeMesh(this->View, driver->Proxy);
      const bool saved = IsBeingSaved(driver->Proxy);
      vtkIsoSightRepresentation *representation = driver->Steps.GetRepresentation();
      if (whole != representation->GetForceWholeMesh() ||
          saved != representation->GetSavesGeometry())
        driver->Proxy->ForceWholeMesh(whole, saved);
    }
    this->View->Update();
  }
}

bool ViewDriver::WantsAntialiasing() const {
  return vtkSMPropertyHelper(this->View, "UseFXAA").GetAsInt() != 0;
}

// It goes past the view's property, which is the user's and is saved with the state.
void ViewDriver::SuspendAntialiasing(bool suspend) {
  if (std::exchange(this->SuspendsAntialiasing, suspend) == suspend || !this->View)
    return;
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(this->View) << "SetUseFXAA"
         << int{!suspend && this->WantsAntialiasing()} << vtkClientServerStream::End;
  this->View->GetSession()->ExecuteStream(this->View->GetLocation(), stream);
}

std::string ViewDriver::GetStatusText() const {
  const StepCounts &counts = this->Steps.GetStatistics().Counts;
  std::string text = this->Steps.GetDiagnosis().Text;
  if (text.empty() && !counts.Converged)
    text =
        "Refining the isosurface: " + std::to_string(static_cast<int>(100 * counts.Progress)) + "%";
  return text;
}

void ViewDriver::ReportMessages() {
  const StepCounts &counts = this->Drawn.Counts;
  // Reporting that all is well lets the last message come again. That must wait for the end of the
  // refinement, and for enough memory, or the message would return with each move of the camera.
  const bool isFinal =
      !this->Drawn.Message.Text.empty() || (counts.Settled && !counts.ShortOfMemory);
  // A number that is half typed must not bring up the output window.
  if (isFinal && !this->Proxy->IsPreviewing())
    this->SurfaceMessages.Report(this->Proxy, this->Drawn.Message);
  if (counts.Fallback[0])
    this->DeviceMessages.Report(this->Proxy, WarnOfFallback(counts.Fallback.data()));
  if (counts.LacksOpenGL)
    this->OcclusionMessages.Report(
        this->Proxy,
        {"The process with the data has no OpenGL context, so IsoOcclusion uses Software.",
         "OpenGL"});
}

} // namespace isosight
