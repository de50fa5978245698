#include "ViewDriver.h"

#include "ChosenArray.h"
#include "Handle.h"
#include "Projection.h"
#include "vtkIsoSightRepresentation.h"
#include "vtkPVIsoSightStepInformation.h"
#include "vtkSMIsoSightRepresentationProxy.h"

#include <vtkCommand.h>
#include <vtkMatrix4x4.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVLODActor.h>
#include <vtkPVRenderView.h>
#include <vtkPVServerInformation.h>
#include <vtkRenderWindow.h>
#include <vtkRenderWindowInteractor.h>
#include <vtkRenderer.h>
#include <vtkSMParaViewPipelineController.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSession.h>
#include <vtk_jsoncpp.h>

#include <cmath>

namespace isosight {
namespace {

// With the piece of work that may overrun it, a step stays well under a tenth of a second.
constexpr double StepSeconds = 0.05;
constexpr unsigned long RetryMilliseconds = 100;

vtkPVRenderView *ViewOf(vtkSMRenderViewProxy *proxy) {
  return vtkPVRenderView::SafeDownCast(proxy->GetClientSideObject());
}

// The view's public answer is always no on a client.
struct RenderViewAccess : vtkPVRenderView {
  static bool ShowsTranslucency(vtkPVRenderView *view) {
    return view->*&RenderViewAccess::NeedsOrderedCompositing;
  }
};

} // namespace

std::string StatisticsAsJson(const Statistics &statistics) {
  const Counts &counts = statistics.Totals;
  Json::Value json;
  json["converged"] = counts.Converged;
  json["settled"] = counts.Settled;
  json["progress"] = counts.Progress;
  json["triangles"] = Json::Int64{counts.Triangles};
  json["triangles_extracted"] = Json::Int64{counts.TrianglesExtracted};
  json["visibility_queries"] = Json::Int64{counts.Queries};
  json["queries_saved"] = Json::Int64{counts.QueriesSaved};
  json["rounds"] = Json::Int64{counts.Rounds};
  json["bytes_received"] = Json::Int64{counts.BytesSent};
  json["bytes_read"] = 0;
  json["patch_bytes"] = Json::Int64{counts.PatchBytes};
  json["index_bytes"] = Json::Int64{counts.IndexBytes};
  json["step_seconds"] = statistics.StepSeconds;
  json["failed"] = counts.Failure != ISO_OK;
  json["message"] = statistics.Complaint.Text;
  return json.toStyledString();
}

ViewDriver::ViewDriver(vtkSMIsoSightRepresentationProxy *proxy, vtkSMRenderViewProxy *view)
    : Proxy(proxy), View(view) {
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

bool ViewDriver::MustUseWholeMesh() const {
  vtkPVRenderView *view = ViewOf(this->View);
  vtkSMSession *session = this->View->GetSession();
  // An exporter gives no other sign: it raises the threshold, and renders without applying that.
  const bool exporting =
      vtkSMPropertyHelper(this->View, "RemoteRenderThreshold").GetAsDouble() == VTK_INT_MAX &&
      view->GetRemoteRenderingThreshold() != VTK_INT_MAX;
  const bool drawnElsewhere = view->InTileDisplayMode() || view->InCaveDisplayMode() ||
                              session->IsMultiClients() ||
                              (session->GetRenderClientMode() == vtkSMSession::RENDERING_SPLIT &&
                               view->GetUseDistributedRenderingForRender());
  const bool sortedBetweenRanks = session->GetNumberOfProcesses(vtkPVSession::RENDER_SERVER) > 1 &&
                                  view->GetUseDistributedRenderingForRender() &&
                                  RenderViewAccess::ShowsTranslucency(view);
  vtkPVArrayInformation *colors =
      FindChosenArray(this->Proxy->GetProperty("Input"), this->Proxy->GetProperty("ColorArrayName"))
          .Information;
  return exporting || drawnElsewhere || sortedBetweenRanks ||
         (colors && colors->GetNumberOfComponents() > ISO_MAX_VALUE_COMPONENTS);
}

Viewpoint ViewDriver::GetViewpoint() const {
  vtkPVRenderView *view = ViewOf(this->View);
  vtkRenderWindow *window = view->GetRenderWindow();
  vtkRenderer *renderer = view->GetRenderer();
  vtkIsoSightRepresentation *representation = this->GetRepresentation();
  Viewpoint viewpoint;
  iso_camera &camera = viewpoint.Camera;
  std::array<int, 2> corner{};
  renderer->GetTiledSizeAndOrigin(&camera.width, &camera.height, &corner.at(0), &corner.at(1));
  // The render would do this too late for us.
  view->ResetCameraClippingRange();
  vtkNew<vtkMatrix4x4> toWorld;
  representation->GetActor()->GetMatrix(toWorld);
  vtkMatrix4x4::Multiply4x4(
      WorldToClip(renderer->GetActiveCamera(), renderer->GetTiledAspectRatio()).data(),
      toWorld->GetData(), camera.world_to_clip);

  const bool remote = view->GetUseDistributedRenderingForRender();
  const bool otherSamples = window->GetStereoRender() || window->GetMultiSamples() > 1 ||
                            (remote && view->GetStillRenderImageReductionFactor() > 1);
  // A display scaled flat has no inside to hide, and no camera that Core can invert.
  const bool invertible = std::isnormal(vtkMatrix4x4::Determinant(camera.world_to_clip));
  const bool fits = std::min(camera.width, camera.height) >= 1 &&
                    std::max(camera.width, camera.height) <= ISO_MAX_PIXELS;
  viewpoint.Cull = representation->CanCull() && !otherSamples && invertible && fits &&
                   !renderer->GetUseShadows();
  viewpoint.SendPatches = !remote && !representation->GetDrawsWholeMesh() &&
                          this->View->GetSession()->IsA("vtkSMSessionClient");
  return viewpoint;
}

// A failure is not tried again until something changes.
bool ViewDriver::HasWork() {
  const Counts &counts = this->Latest.Totals;
  return this->LastGeneration != this->GetRepresentation()->GetGeneration() ||
         !(this->LastViewpoint == this->GetViewpoint()) ||
         (!counts.Settled && counts.Failure == ISO_OK);
}

void ViewDriver::Step(double seconds, bool oneRound) {
  const Clock::time_point start = Clock::now();
  vtkIsoSightRepresentation *representation = this->GetRepresentation();
  this->LastViewpoint = this->GetViewpoint();
  this->LastGeneration = representation->GetGeneration();
  vtkNew<vtkPVIsoSightStepInformation> step;
  step->GetRequest() = {this->LastViewpoint,
                        {seconds, oneRound, 0, 0},
                        !this->ClientHasPatches,
                        this->Latest.Totals.Failure == ISO_OUT_OF_MEMORY};
  const bool answered = this->Proxy->GatherInformation(step, vtkPVSession::DATA_SERVER);
  const bool connected = answered || this->View->GetSession()->GetIsAlive();

  StepResult &result = step->GetResult();
  Counts &counts = this->Latest.Totals = result.Totals;
  const iso_status received =
      connected ? Attempt([&] { representation->Receive(result.Messages); }) : ISO_BAD_MESSAGE;
  counts.Fail(received);
  this->ClientHasPatches = this->LastViewpoint.SendPatches && counts.Failure == ISO_OK;
  if (this->LastViewpoint.SendPatches)
    counts.Triangles = representation->GetReceivedTriangles();

  if (counts.Failure != ISO_OK)
    this->Latest.Complaint = Diagnose(counts.Failure);
  else if (result.Found.Indexed)
    this->Latest.Complaint = Diagnose(result.Found, representation->GetIsoValues());
  this->Latest.StepSeconds = std::chrono::duration<double>(Clock::now() - start).count();
}

void ViewDriver::OnRenderStart(vtkObject * /*view*/, unsigned long /*event*/, void *interactive) {
  this->Rendering = true;
  this->Interacting = *static_cast<int *>(interactive) != 0;
  const bool stepped = std::exchange(this->AlreadyStepped, false);
  if (!this->IsShown())
    return;
  // The answer may depend on what the update decides.
  for (int pass = 0; pass < 2; ++pass) {
    if (this->MustUseWholeMesh() != this->GetRepresentation()->GetForceWholeMesh())
      this->Proxy->ForceWholeMesh(this->MustUseWholeMesh());
    this->View->Update();
  }

  const bool capturing = this->IsCapturing();
  const bool inGui = this->GetGuiInteractor() != nullptr;
  const bool stepwise =
      !capturing && vtkSMPropertyHelper(this->Proxy, "IsoStepwise").GetAsInt() != 0;
  if (!stepwise && (capturing || this->Playing || !(inGui || this->Interacting))) {
    while (this->HasWork())
      this->Step(INFINITY, false);
  } else if (!stepped && this->HasWork()) {
    this->Step(StepSeconds, stepwise);
  }

  std::string status = this->Latest.Complaint.Text;
  if (status.empty() && !this->Latest.Totals.Settled)
    status = "Refining the isosurface: " +
             std::to_string(static_cast<int>(100 * this->Latest.Totals.Progress)) + "%";
  this->GetRepresentation()->SetStatusText(inGui && !capturing ? status : "");
  this->FrameStart = Clock::now();
}

void ViewDriver::OnRenderEnd() {
  this->Rendering = this->FrameIsDue = false;
  this->Delays = 0;
  if (this->IsShown())
    this->GetRepresentation()->AddDrawingFailureTo(this->Latest.Totals);
  if (this->Latest.Totals.Failure != ISO_OK)
    this->Latest.Complaint = Diagnose(this->Latest.Totals.Failure);
  // A number that is half typed must not bring up the window of messages.
  if (!this->Proxy->IsPreviewing())
    this->Told.Report(this->Proxy, this->Latest.Complaint);
  this->Drawn = this->IsShown() ? this->Latest : Statistics{};
  this->FrameEnd = Clock::now();
  this->FrameTime = this->FrameEnd - this->FrameStart;
  // After a screenshot too, as the patches may be those of its last tile.
  if (this->IsShown() && (this->IsCapturing() || this->HasWork()))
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
  if (!this->IsShown() || vtkSMPropertyHelper(this->Proxy, "IsoStepwise").GetAsInt() != 0)
    return;
  // Events are also handled in the middle of a script or of another render.
  const bool busy =
      this->Rendering || this->IsCapturing() || this->View->GetSession()->GetPendingProgress();
  if (busy || (this->View->GetNeedsUpdate() && this->Delays++ < 5)) {
    this->StartTimer(RetryMilliseconds);
  } else if (this->View->GetNeedsUpdate() || this->FrameIsDue) {
    this->Render();
  } else if (this->HasWork()) {
    this->Step(StepSeconds, false);
    // Drawing can cost far more than a step, so it gets at most half of the time.
    this->AlreadyStepped = !this->HasWork() || Clock::now() - this->FrameEnd >= this->FrameTime;
    if (this->AlreadyStepped)
      this->Render();
    else
      this->StartTimer(0);
  }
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
