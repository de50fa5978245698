#include "ReceivedScenes.h"

namespace isosight {

void ReceivedScenes::Receive(const StepResult &result) {
  // After a failure on one rank, the others' messages would be only a part of the surface.
  const size_t ranks = result.Counts.Failure == ISO_OK ? result.Messages.size() : 0;
  while (this->Receivers.size() < ranks)
    this->Receivers.push_back(Create<iso_receiver>(iso_receiver_create));
  this->Receivers.resize(ranks);
  for (size_t rank = 0; rank < ranks; ++rank) {
    const std::vector<uint8_t> &message = result.Messages[rank];
    Check(iso_receiver_decode(this->Receivers[rank].get(), message.data(), message.size()));
  }
}

std::vector<const iso_scene *> ReceivedScenes::GetScenes() const {
  std::vector<const iso_scene *> scenes;
  scenes.reserve(this->Receivers.size());
  for (const auto &receiver : this->Receivers)
    scenes.push_back(iso_receiver_scene(receiver.get()));
  return scenes;
}

void ReceivedScenes::Count(StepCounts &counts) const {
  counts.Triangles = 0;
  counts.Revision = 0;
  for (const auto &receiver : this->Receivers) {
    counts.Triangles += iso_scene_drawn_triangles(iso_receiver_scene(receiver.get()));
    counts.Revision += iso_scene_revision(iso_receiver_scene(receiver.get()));
  }
}

} // namespace isosight
