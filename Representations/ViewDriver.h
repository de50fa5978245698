// Refines one display as its view renders.
//
// A frame that is kept or that a script waits for is converged first. In the GUI a frame gets one
// step, and a timer goes on between the user's events.
#ifndef IsoSight_ViewDriver_h
#define IsoSight_ViewDriver_h

#include "Pacing.h"
#include "Statistics.h"

#include <vtkWeakPointer.h>

#include <chrono>
#include <optional>

class vtkIsoSightRepresentation;
class vtkPVIsoSightStepInformation;
class vtkRenderWindowInteractor;
class vtkSMIsoSightRepresentationProxy;
class vtkSMProxy;
class vtkSMRenderViewProxy;

namespace isosight {

class ViewDriver {
public:
  ViewDriver(vtkSMIsoSightRepresentationProxy *proxy, vtkSMRenderViewProxy *view);
  ~ViewDriver();
  ViewDriver(const ViewDriver &) = delete;
  void operator=(const ViewDriver &) = delete;

  bool Drives(vtkSMProxy *view) const;

  // Whether a value that is not yet applied can be shown.
  bool CanPreview();
  void RenderSoon();

  // For a script. The frame is drawn unless it would be the same as the last.
  void StepAndDraw();

  // As of the last frame.
  Statistics GetStatistics();

private:
  using Clock = std::chrono::steady_clock;

  void OnRenderStart(vtkObject *view, unsigned long event, void *interactive);
  void OnRenderEnd();
  void OnTimer(vtkObject *interactor, unsigned long event, void *timer);
  void OnPlay(vtkObject *scene, unsigned long event, void *);

  vtkIsoSightRepresentation *GetRepresentation() const;
  vtkRenderWindowInteractor *GetGuiInteractor() const;
  bool IsShown() const;
  bool IsCapturing() const;
  Viewpoint GetViewpoint() const;
  void SettleView();
  bool HasChanged();
  bool HasWork(int draftLevel);
  void NoteMotion();
  bool IsMoving() const;
  int GetDraftLevel() const;
  bool MustWaitForRest();
  iso_budget GetBudget(bool oneRound) const;
  void Exchange(vtkPVIsoSightStepInformation *step);
  void Step(iso_budget budget);
  Diagnosis GetComplaint() const;
  void Continue();
  void Render();
  void StartTimer(unsigned long milliseconds);

  struct Observation {
    vtkWeakPointer<vtkObject> Subject;
    unsigned long Tag;
  };

  vtkSMIsoSightRepresentationProxy *Proxy;
  vtkWeakPointer<vtkSMRenderViewProxy> View;
  std::vector<Observation> Observations;
  vtkWeakPointer<vtkRenderWindowInteractor> Interactor;
  int Timer = 0;
  int Delays = 0; // how often the timer has waited for another render

  Viewpoint LastViewpoint;
  std::optional<uint64_t> LastGeneration;
  Statistics Latest;
  Statistics Drawn;
  bool ClientHasPatches = false;
  Diagnosis OfData;
  Complaints Told;
  bool ToldOfOpenGL = false;

  Link ToServer;
  Draft WhileMoving;
  int LastDraftLevel = 0;
  Viewpoint SeenViewpoint; // as of the last frame, whether it had a step or not
  uint64_t SeenGeneration = 0;
  Clock::time_point LastMotion;
  double SecondsStepped = 0; // since the last frame

  bool Stepwise = false;
  bool Playing = false;
  bool Interacting = false;
  bool Rendering = false;
  bool AlreadyStepped = false; // for the frame that is about to be drawn
  bool FrameIsDue = false;
  bool FrameIsOfMotion = false; // at its start: a slow frame outlasts the hand's rest

  Clock::time_point FrameStart;
  Clock::time_point FrameEnd;
  Clock::duration FrameTime{};
};

} // namespace isosight

#endif
