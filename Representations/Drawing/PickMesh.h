// What vtkIsoSightPickMapper draws.
#ifndef IsoSight_PickMesh_h
#define IsoSight_PickMesh_h

#include "Shared/PickedIds.h"

#include <isosight/image.h>

#include <vtkPolyData.h>
#include <vtkSmartPointer.h>

#include <vector>

namespace isosight {

// The drawn patches as polygonal data whose id arrays name the volume's own points, cells, blocks
// and ranks, which is what ParaView selects. Scene i comes from rank firstRank + i.
vtkSmartPointer<vtkPolyData> BuildPickMesh(const std::vector<const iso_scene *> &scenes,
                                           int firstRank, const PickedIds &ids);

// The same with a small triangle for each hit of an image.
vtkSmartPointer<vtkPolyData> BuildPickMesh(const iso_image *image, int rank, const PickedIds &ids);

} // namespace isosight

#endif
