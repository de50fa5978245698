#include "ViewDriver.h"

#include "Handle.h"
#include "Team.h"
#include "ViewNeeds.h"
#include "vtkIsoSightRepresentation.h"
#include "vtkPVIsoSightStepInformation.h"
#include "vtkSMIsoSightRepresentationProxy.h"

#include <vtkCommand.h>
#include <vtkRenderWindow.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkSMParaViewPipelineController.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSession.h>

#include <cmath>

namespace isosight {
namespace {

// With the piece of work that may overrun it, a step stays well under a tenth of a second.
constexpr double StepSeconds = 0.05;
// A drag outdates the work with each frame, so a step that ends before its picture is wasted.
constexpr double DraggedStepSeconds = 0.3;
constexpr unsigned long RetryMilliseconds = 100;

// A hand that has been still for this long gets the full detail.
constexpr std::chrono::milliseconds Rest{300};

constexpr std::chrono::seconds ProgressInterval{1};

// How long a step's message may take, and how long a round trip before drags go on without steps.
constexpr double MessageSeconds = 0.22;
constexpr double MovingMessageSeconds = 0.04;
constexpr double SlowRoundTrip = 0.1;

// ParaView gathers the ranks' messages with 32-bit sizes.
constexpr size_t MostMessageBytes = 16 << 20;

// A preview of this many bricks takes about half a step on two cores.
constexpr int64_t PreviewBricks = 6000;

template <typename Duration> double InSeconds(Duration duration) {
  return std::chrono::duration<double>(duration).count();
}

// Never destroyed, as drivers may outlive static objects.
std::vector<ViewDriver *> &AllDrivers() {
  static auto *drivers = new std::vector<ViewDriver *>;
  return *drivers;
}

} // namespace

ViewDriver::ViewDriver(vtkSMIsoSightRepresentationProxy *proxy, vtkSMRenderViewProxy *view)
    : Proxy(proxy), View(view) {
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

vtkIsoSightRepresentation *ViewDriver::GetRepresentation() const {
  return this->Proxy->GetObjectsCreated()
             ? vtkIsoSightRepresentation::SafeDownCast(this->Proxy->GetClientSideObject())
             : nullptr;
}

vtkRenderWindowInteractor *ViewDriver::GetGuiInteractor() const {
  vtkRenderWindowInteractor *interactor = this->View->GetInteractor();
  return interactor && interactor->IsA("QVTKInteractor") ? interactor : nullptr;
}

bool ViewDriver::IsShown() const {
  vtkIsoSightRepresentation *representation = this->GetRepresentation();
  return this->View && representation && representation->GetVisibility() &&
         representation->GetView();
}

// The view's own flag is protected, and it turns swapping off for just as long.
bool ViewDriver::IsCapturing() const {
  return !this->View->GetRenderWindow()->GetSwapBuffers();
}

Viewpoint ViewDriver::GetViewpoint() const {
  return ViewpointOf(this->View, this->GetRepresentation());
}

bool ViewDriver::HasChanged() {
  return symmetric::OnAnyRank(this->LastGeneration != this->GetRepresentation()->GetGeneration()) ||
         !(this->LastViewpoint == this->GetViewpoint());
}

// A failure is not tried again until something changes.
bool ViewDriver::HasWork(int draftLevel) {
  const Counts &counts = this->Latest.Totals;
  return this->HasChanged() ||
         (!symmetric::OnAnyRank(counts.Failure != ISO_OK) &&
          (!counts.Settled || (counts.Level > 0 && this->LastDraftLevel > draftLevel)));
}

void ViewDriver::NoteMotion() {
  const uint64_t generation = this->GetRepresentation()->GetGeneration();
  const Viewpoint viewpoint = this->GetViewpoint();
  if (generation != this->SeenGeneration || !(viewpoint == this->SeenViewpoint))
    this->LastMotion = Clock::now();
  this->SeenGeneration = generation;
  this->SeenViewpoint = viewpoint;
}

bool ViewDriver::IsMoving() const {
  return (this->Interacting || this->Proxy->IsPreviewing()) &&
         Clock::now() - this->LastMotion < Rest;
}

int ViewDriver::GetDraftLevel() const {
  return this->IsMoving() ? this->WhileMoving.GetLevel() : 0;
}

// Over a slow link, the camera turns what the client already has.
bool ViewDriver::MustWaitForRest() {
  return this->IsMoving() && this->SeenViewpoint.SendPatches && this->ClientHasPatches &&
         this->LastGeneration == this->SeenGeneration &&
         this->ToServer.GetRoundTrip() > SlowRoundTrip;
}

iso_budget ViewDriver::GetBudget(bool oneRound) const {
  const bool previews = vtkSMPropertyHelper(this->Proxy, "IsoPreview").GetAsInt() != 0;
  if (!previews)
    return {StepSeconds, oneRound, 0, 0, 0};
  const bool dragged = this->IsMoving() && this->LastGeneration != this->SeenGeneration;
  return {dragged ? DraggedStepSeconds : StepSeconds, false, PreviewBricks, this->GetDraftLevel(),
          0};
}

void ViewDriver::Exchange(vtkPVIsoSightStepInformation *step) {
  const Clock::time_point start = Clock::now();
  StepResult &result = step->GetResult();
  if (!this->Proxy->GatherInformation(step, vtkPVSession::DATA_SERVER) &&
      !this->View->GetSession()->GetIsAlive())
    result.Totals.Fail(ISO_BAD_MESSAGE);
  size_t bytes = 0;
  for (const auto &message : result.Messages)
    bytes += message.size();
  this->ToServer.Note(bytes, InSeconds(Clock::now() - start) - result.Totals.Seconds);
}

void ViewDriver::Step(iso_budget budget) {
  const Clock::time_point start = Clock::now();
  vtkIsoSightRepresentation *representation = this->GetRepresentation();
  this->LastGeneration = representation->GetGeneration();
  this->LastViewpoint = this->GetViewpoint();
  this->LastDraftLevel = budget.draft_level;
  const bool paced = this->LastViewpoint.SendPatches && std::isfinite(budget.seconds);
  if (paced && !this->ToServer.IsKnown()) {
    vtkNew<vtkPVIsoSightStepInformation> ping;
    ping->GetRequest().Ping = true;
    this->Exchange(ping);
  }
  vtkNew<vtkPVIsoSightStepInformation> step;
  StepRequest &request = step->GetRequest();
  request.From = this->LastViewpoint;
  request.Budget = budget;
  request.MessageBytes = std::min(
      MostMessageBytes,
      paced ? this->ToServer.BytesIn(this->IsMoving() ? MovingMessageSeconds : MessageSeconds)
            : SIZE_MAX);
  request.Resend = !this->ClientHasPatches;
  request.MemoryRanOut = this->Latest.Totals.Failure == ISO_OUT_OF_MEMORY;
  this->Exchange(step);

  StepResult &result = step->GetResult();
  Counts &counts = this->Latest.Totals = result.Totals;
  counts.Fail(Attempt([&] { representation->Receive(result); }));
  this->ClientHasPatches = this->LastViewpoint.SendPatches && counts.Failure == ISO_OK;
  if (this->LastViewpoint.SendPatches)
    representation->CountReceived(counts);
  if (result.Found.Indexed || !result.Found.Refusal.empty())
    this->OfData = Diagnose(result.Found, representation->GetIsoValues());
  this->Latest.StepSeconds = InSeconds(Clock::now() - start);
  this->SecondsStepped += this->Latest.StepSeconds;
}

Diagnosis ViewDriver::GetComplaint() const {
  const Counts &counts = this->Latest.Totals;
  const std::string &refusal = this->GetRepresentation()->GetRefusal();
  if (counts.Failure != ISO_OK)
    return this->OfData.IsError ? this->OfData : Diagnose(counts.Failure);
  if (!refusal.empty())
    return DiagnoseRefusal(refusal);
  if (this->OfData.Text.empty() && counts.ShortOfMemory && counts.Settled &&
      this->LastDraftLevel == 0)
    return DiagnoseShortage(counts.Level);
  return this->OfData;
}

// One display's whole mesh can move the rendering of all, and depends on what the update decides.
void ViewDriver::SettleView() {
  for (int pass = 0; pass < 2; ++pass) {
    for (ViewDriver *driver : AllDrivers()) {
      if (driver->View != this->View || !driver->IsShown())
        continue;
      const bool whole = MustUseWholeMesh(this->View, driver->Proxy);
      if (whole != driver->GetRepresentation()->GetForceWholeMesh())
        driver->Proxy->ForceWholeMesh(whole);
    }
    this->View->Update();
  }
}

void ViewDriver::OnRenderStart(vtkObject * /*view*/, unsigned long /*event*/, void *interactive) {
  this->Rendering = true;
  this->Interacting = *static_cast<int *>(interactive) != 0;
  const bool stepped = std::exchange(this->AlreadyStepped, false);
  if (!this->IsShown())
    return;
  if (!this->Interacting && this->GetGuiInteractor())
    this->Proxy->ApplyWidgets();
  this->SettleView();
  this->NoteMotion();
  this->FrameIsOfMotion = this->IsMoving();
  const bool capturing = this->IsCapturing();
  const bool inGui = this->GetGuiInteractor() != nullptr;
  const bool stepwise = !capturing && this->Stepwise;
  if (!stepwise && (capturing || this->Playing || !(inGui || this->Interacting))) {
    while (this->HasWork(0))
      this->Step({INFINITY, false, 0, 0, 0});
  } else if (!stepped && this->HasWork(this->GetDraftLevel()) && !this->MustWaitForRest()) {
    this->Step(this->GetBudget(stepwise));
  }

  std::string status = this->GetComplaint().Text;
  if (status.empty() && !this->Latest.Totals.Converged)
    status = "Refining the isosurface: " +
             std::to_string(static_cast<int>(100 * this->Latest.Totals.Progress)) + "%";
  this->GetRepresentation()->SetStatusText(inGui && !capturing ? status : "");
  this->FrameStart = Clock::now();
}

void ViewDriver::OnRenderEnd() {
  this->Rendering = this->FrameIsDue = false;
  this->Delays = 0;
  this->FrameEnd = Clock::now();
  this->FrameTime = this->FrameEnd - this->FrameStart;
  const double seconds = std::exchange(this->SecondsStepped, 0) + InSeconds(this->FrameTime);
  if (!this->IsShown())
    return;
  Counts &counts = this->Latest.Totals;
  this->GetRepresentation()->CountDrawing(counts);
  this->Latest.Complaint = this->GetComplaint();
  // A number that is half typed must not bring up the window of messages, and a shortage that
  // comes back with each turn of the camera is told once.
  if (!this->Proxy->IsPreviewing() &&
      !(counts.ShortOfMemory && this->Latest.Complaint.Text.empty()) &&
      (counts.Settled || !this->Latest.Complaint.Text.empty()))
    this->Told.Report(this->Proxy, this->Latest.Complaint);
  if (counts.LacksOpenGL && !std::exchange(this->ToldOfOpenGL, true))
    Complaints().Report(
        this->Proxy,
        {"The process with the data has no OpenGL context, so IsoOcclusion uses Software.",
         "OpenGL"});

  this->Drawn = this->Latest;
  this->Drawn.Totals.Converged = (this->IsCapturing() || !this->HasChanged()) && counts.Converged;
  // A level that was not even finished is too fine as well.
  if (this->FrameIsOfMotion)
    this->WhileMoving.Note(std::max(counts.Level, counts.Settled ? 0 : this->LastDraftLevel),
                           counts.Triangles, seconds,
                           1 / vtkSMPropertyHelper(this->Proxy, "IsoFrameRate").GetAsDouble());
  // After a screenshot too, as the patches may be those of its last tile.
  if (this->IsCapturing() || this->HasWork(0))
    this->StartTimer(this->IsCapturing() ? RetryMilliseconds : 0);
}

void ViewDriver::OnPlay(vtkObject * /*scene*/, unsigned long event, void * /*data*/) {
  this->Playing = event == vtkCommand::StartEvent;
}

void ViewDriver::StartTimer(unsigned long milliseconds) {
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

void ViewDriver::OnTimer(vtkObject *interactor, unsigned long /*event*/, void *timer) {
  if (interactor != this->Interactor || !timer || *static_cast<int *>(timer) != this->Timer)
    return;
  this->Timer = 0;
  if (!this->IsShown() || this->Stepwise)
    return;
  // Events are also handled in the middle of a script or of another render.
  const bool busy =
      this->Rendering || this->IsCapturing() || this->View->GetSession()->GetPendingProgress();
  if (busy || (this->View->GetNeedsUpdate() && this->Delays++ < 5)) {
    this->StartTimer(RetryMilliseconds);
    return;
  }
  if (this->View->GetNeedsUpdate() || this->FrameIsDue)
    this->Render();
  else if (this->HasWork(this->GetDraftLevel()) && !this->MustWaitForRest())
    this->Continue();
  else if (this->HasWork(0))
    this->StartTimer(RetryMilliseconds);
}

// Drawing can cost far more than a step, so it gets at most half of the time. With nothing new
// to show, it is only for the progress.
void ViewDriver::Continue() {
  const iso_budget budget = this->GetBudget(false);
  this->Step(budget);
  const bool showsMore = this->Latest.Totals.Revision != this->Drawn.Totals.Revision;
  this->AlreadyStepped = !this->HasWork(budget.draft_level) ||
                         Clock::now() - this->FrameEnd >=
                             this->FrameTime + (showsMore ? Clock::duration{} : ProgressInterval);
  if (this->AlreadyStepped)
    this->Render();
  else
    this->StartTimer(0);
}

void ViewDriver::StepAndDraw() {
  if (this->IsShown() && !this->View->GetNeedsUpdate() && !this->HasChanged() && this->HasWork(0)) {
    this->Step(this->GetBudget(true));
    if (this->HasWork(0) && this->Latest.Totals.Revision == this->Drawn.Totals.Revision) {
      this->Drawn = this->Latest;
      return;
    }
    this->AlreadyStepped = true;
  }
  this->Stepwise = true;
  if (this->View)
    this->View->StillRender();
  this->Stepwise = false;
}

void ViewDriver::Render() {
  if (this->Interacting)
    this->View->InteractiveRender();
  else
    this->View->StillRender();
}

bool ViewDriver::CanPreview() {
  return this->IsShown() && this->GetGuiInteractor() &&
         !this->GetRepresentation()->GetDrawsWholeMesh();
}

void ViewDriver::RenderSoon() {
  this->FrameIsDue = true;
  this->StartTimer(0);
}

Statistics ViewDriver::GetStatistics() {
  if (!this->IsShown())
    return {};
  Statistics statistics = this->Drawn;
  vtkIsoSightRepresentation *representation = this->GetRepresentation();
  statistics.Totals.Converged = statistics.Totals.Converged &&
                                this->LastGeneration == representation->GetGeneration() &&
                                !representation->GetNeedsUpdate();
  return statistics;
}

} // namespace isosight
