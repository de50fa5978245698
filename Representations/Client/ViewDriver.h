// Refines one display as its view renders.
//
// It turns ParaView's events into those of Core's frame policy, and carries out the policy's
// answer: a step, a render or a timer. When to do which is decided in isosight/frame_policy.h, not
// here.
#ifndef IsoSight_ViewDriver_h
#define IsoSight_ViewDriver_h

#include "StepClient.h"

#include <isosight/frame_policy.h>

#include <vtkWeakPointer.h>

#include <vector>

class vtkRenderWindowInteractor;
class vtkSMIsoSightRepresentationProxy;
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
  bool CanPreview() const;
  // Call it once the representation has such a value. A frame follows soon.
  void OnValueDragged();

  // Call it once Save Geometry's writer has the display. The whole mesh is then ready for it.
  void OnGeometryWanted();

  // For a script: takes one step, and draws unless the frame would be the same as the last.
  void StepAndDraw();

  // As of the last frame.
  Statistics GetStatistics() const;

private:
  void OnRenderStart(vtkObject *view, unsigned long event, void *interactive);
  void OnRenderEnd();
  void OnTimer(vtkObject *interactor, unsigned long event, void *timer);
  void OnPlay(vtkObject *scene, unsigned long event, void *);

  vtkRenderWindowInteractor *GetGuiInteractor() const;
  bool IsShown() const;
  Target GetTarget() const;
  iso_frame_facts Observe() const;
  iso_frame_facts Observe(const Target &target) const;

  void Dispatch(iso_frame_event event, iso_frame_facts facts);
  void StartTimer(int milliseconds);
  void UpdateView();
  bool WantsAntialiasing() const;
  void SuspendAntialiasing(bool suspend);
  std::string GetStatusText() const;
  void ReportMessages();

  struct Observation {
    vtkWeakPointer<vtkObject> Subject;
    unsigned long Tag;
  };

  vtkSMIsoSightRepresentationProxy *Proxy;
  vtkWeakPointer<vtkSMRenderViewProxy> View;
  std::vector<Observation> Observations;
  vtkWeakPointer<vtkRenderWindowInteractor> Interactor;
  int Timer = 0;

  bool SuspendsAntialiasing = false;
  iso_frame_policy Policy{};
  StepClient Steps;
  Target FrameTarget; // of the last frame, whether it had a step or not
  Statistics Drawn;
  Reporter SurfaceMessages;
  Reporter OcclusionMessages;
  Reporter DeviceMessages;
};

} // namespace isosight

#endif
