// Turns the ids that picking finds in a store's full volume into ids of the reader's preview.
// ParaView looks a picked id up in the pipeline's data, which for a store is that preview.
#ifndef IsoSight_PickedIds_h
#define IsoSight_PickedIds_h

#include <isosight/store.h>

#include <array>

namespace isosight {

struct PickedIds {
  bool InPreview = false; // else ids stay as they are
  bool Unknown = false;   // nothing can be picked: another rank may have that part of the preview
  iso_resampling Preview{};
  std::array<int64_t, 3> Samples{}; // of the full volume

  void Translate(bool cells, int64_t *ids, int64_t count) const {
    if (this->InPreview)
      iso_resample_ids(&this->Preview, this->Samples.data(), cells, ids, count);
  }
};

} // namespace isosight

#endif
