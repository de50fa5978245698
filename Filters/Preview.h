// One region of a store at one level, as VTK data.
#ifndef IsoSight_Preview_h
#define IsoSight_Preview_h

#include "Grid.h"
#include "StoreAccess.h"

namespace isosight {

class Preview {
public:
  // An empty region stands for the whole, and a negative level for one that is quick to read.
  // Throws Failure for a region that misses the volume.
  Preview(const iso_store *store, const Extent &region, int level);

  const iso_resampling &GetResampling() const { return this->Resampling; }
  const Extent &GetExtent() const { return this->Whole; }
  const iso_volume &GetGrid() const { return this->Grid; }
  std::string Describe() const;

  // Gives the output that part of the preview at the cursor's step. Throws Failure.
  void Fill(iso_cursor *cursor, int64_t step, const Extent &part, vtkDataSet *output) const;

private:
  void SetGeometry(const Extent &part, vtkDataSet *output) const;
  void AddRanges(int64_t step, int32_t array, vtkDataSet *output) const;

  const iso_store *Store;
  const iso_store_info &Info;
  iso_resampling Resampling{};
  bool LevelIsChosen;
  Extent Whole{};
  iso_volume Grid;
};

Extent WholeExtentOf(const iso_volume &grid);

} // namespace isosight

#endif
