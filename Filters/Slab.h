// Some slices of a volume, in memory: the unit in which a store is written.
#ifndef IsoSight_Slab_h
#define IsoSight_Slab_h

#include "Grid.h"

#include <isosight/store_writer.h>

#include <functional>

namespace isosight {

struct SlabArray {
  std::string Name;
  iso_array Values{};
  uint8_t FlagMask = 0; // not 0 for a ghost array: see GhostMask
};

struct Slab {
  // That of the whole volume, except that the coordinates along z are those of the slices.
  Geometry Grid;
  iso_slab Slices{};
  std::vector<SlabArray> Arrays;
  std::vector<ArrayView> Owners; // keep the arrays alive
};

// The grid must span the whole extent along x and y. The active scalars come first.
Slab SlabOf(vtkDataSet *grid, const Extent &whole);

// Gives at least those slices. Asked for none, it need only describe them.
using SlabSource = std::function<Slab(iso_slab wanted)>;

} // namespace isosight

#endif
