#ifndef IsoSight_PickMesh_h
#define IsoSight_PickMesh_h

#include <isosight/store.h>

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

#include <array>
#include <vector>

namespace isosight {

// ParaView looks a picked id up in the pipeline's data, which for a store is its preview.
struct PickedIds {
  bool InPreview = false;
  bool Unknown = false; // on many ranks, another may have that part of the preview
  iso_resampling Preview{};
  std::array<int64_t, 3> Samples{};

  void Translate(bool cells, int64_t *ids, int64_t count) const {
    if (this->InPreview)
      iso_resample_ids(&this->Preview, this->Samples.data(), cells, ids, count);
  }
};

// The drawn patches as polygonal data whose id arrays name the volume's own points, cells, blocks
// and ranks, which is what ParaView selects. Scene i comes from rank firstRank + i.
vtkSmartPointer<vtkPolyData> BuildPickMesh(const std::vector<const iso_scene *> &scenes,
                                           int firstRank, const PickedIds &ids);

} // namespace isosight

#endif
