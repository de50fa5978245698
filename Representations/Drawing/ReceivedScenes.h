// A client's copy of each rank's scene, which the ranks' messages keep up to date.
#ifndef IsoSight_ReceivedScenes_h
#define IsoSight_ReceivedScenes_h

#include "Handle.h"
#include "Shared/Step.h"

namespace isosight {

class ReceivedScenes {
public:
  // Applies one message from each rank. A result with none, or with a failure, drops every scene.
  // It invalidates what GetScenes has returned. Throws Failure.
  void Receive(const StepResult &result);

  // In the order of the ranks.
  std::vector<const iso_scene *> GetScenes() const;
  bool IsEmpty() const { return this->Receivers.empty(); }

  // Replaces the ranks' triangles and revision by those of what has arrived.
  void Count(StepCounts &counts) const;

private:
  std::vector<Handle<iso_receiver>> Receivers;
};

} // namespace isosight

#endif
