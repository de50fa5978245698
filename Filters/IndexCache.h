// Lets every filter and display of the same data share one min/max index, and one tree of boxes.
#ifndef IsoSight_IndexCache_h
#define IsoSight_IndexCache_h

#include <isosight/curvilinear.h>
#include <isosight/index.h>

#include <vtkType.h>

#include <memory>
#include <optional>
#include <tuple>

class vtkDataArray;

namespace isosight {

// Of a block that reads its neighbours: the source's time, and the latest of any block's array.
using NeighborTimes = std::pair<vtkMTimeType, vtkMTimeType>;

// The source's time, the block's flat index, the array, whether it is on cells, the component and
// the missing value. The time covers the source's arrays and extents, and no two VTK objects have
// the same time.
using VolumeIdentity = std::tuple<vtkMTimeType, unsigned int, const void *, bool, int,
                                  std::optional<double>, NeighborTimes>;

// The index that someone still holds for that identity, or else a new one that is not yet built.
// Any thread may call it. Throws Failure.
std::shared_ptr<iso_index> SharedIndexOf(const VolumeIdentity &identity, const iso_volume &volume);

// The same for a structured grid's points, as of that time. Whoever uses it must keep them alive.
std::shared_ptr<const iso_curvilinear> SharedGridOf(vtkDataArray *points, vtkMTimeType time,
                                                    const int64_t samples[3]);

} // namespace isosight

#endif
