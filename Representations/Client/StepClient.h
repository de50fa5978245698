// The client's end of a display's steps. It sends each request to the ranks with the data, gives
// their patches to the representation, and remembers how the last step ended.
#ifndef IsoSight_StepClient_h
#define IsoSight_StepClient_h

#include "Statistics.h"

#include <isosight/frame_policy.h>
#include <isosight/link_policy.h>

#include <optional>

class vtkIsoSightRepresentation;
class vtkPVIsoSightStepInformation;
class vtkSMProxy;

namespace isosight {

// Everything that the final picture depends on.
struct Target {
  uint64_t Generation = 0; // see vtkIsoSightRepresentation::GetGeneration
  Viewpoint View;

  bool operator==(const Target &other) const {
    return this->Generation == other.Generation && this->View == other.View;
  }
};

// Most methods need the proxy to have created its representation.
class StepClient {
public:
  explicit StepClient(vtkSMProxy *proxy) : Proxy(proxy) {}

  // Null until the proxy has created its objects.
  vtkIsoSightRepresentation *GetRepresentation() const;

  // One round trip. In symmetric mode, every rank must call it.
  void Step(const Target &target, const iso_frame_action &action);

  // How the target differs from the last step's. In symmetric mode, every rank must call it.
  iso_change Compare(const Target &target) const;
  // Whether the last step had the present data and properties.
  bool IsUpToDate() const;
  // Whether the client holds the ranks' patches, and a round trip for more would take long.
  bool HasPatchesFromAfar() const { return this->HasPatches && iso_link_is_slow(&this->Link); }

  // Call it after each frame. It completes the statistics with the drawing and the message.
  void NoteFrame();
  const Statistics &GetStatistics() const { return this->Latest; }
  // What the user should be told about the surface now.
  Diagnosis GetDiagnosis() const;

private:
  void Exchange(vtkPVIsoSightStepInformation *step);

  vtkSMProxy *Proxy;
  iso_link Link = iso_link_untimed();
  std::optional<Target> LastTarget;
  iso_budget LastBudget{};
  Statistics Latest;
  Diagnosis AboutData;
  bool HasPatches = false;
};

} // namespace isosight

#endif
