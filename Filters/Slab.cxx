#include "Slab.h"

#include <vtkDataSet.h>
#include <vtkDataSetAttributes.h>

#include <algorithm>

namespace isosight {
namespace {

void AddArrays(vtkDataSet *grid, bool onCells, Slab &slab) {
  const int association = onCells ? vtkDataObject::CELL : vtkDataObject::POINT;
  vtkDataSetAttributes *attributes = grid->GetAttributes(association);
  for (int i = 0; i < attributes->GetNumberOfArrays(); ++i) {
    vtkDataArray *array = attributes->GetArray(i);
    if (!array || array->GetNumberOfTuples() != grid->GetNumberOfElements(association))
      continue;
    const bool isActive = array == attributes->GetScalars();
    const std::string name = array->GetName() && *array->GetName() ? array->GetName()
                             : isActive                            ? "Scalars"
                                                                   : "Array " + std::to_string(i);
    const bool isFlags = name == vtkDataSetAttributes::GhostArrayName();
    const SlabArray added = {name, slab.Owners.emplace_back(array, onCells).Get(),
                             isFlags ? GhostMask(onCells) : uint8_t{0}};
    const bool comesFirst =
        isActive && (!onCells || !grid->GetAttributes(vtkDataObject::POINT)->GetScalars());
    slab.Arrays.insert(comesFirst ? slab.Arrays.begin() : slab.Arrays.end(), added);
  }
}

} // namespace

Slab SlabOf(vtkDataSet *grid, const Extent &whole) {
  Slab slab;
  slab.Grid = GeometryOf(grid);
  iso_volume &view = slab.Grid.View;
  slab.Slices = {view.first[2] - whole[4], view.samples[2]};
  view.first[2] = whole[4];
  view.samples[2] = int64_t{whole[5]} - whole[4] + 1;
  AddArrays(grid, false, slab);
  AddArrays(grid, true, slab);
  std::stable_partition(slab.Arrays.begin(), slab.Arrays.end(),
                        [](const SlabArray &array) { return !array.FlagMask; });
  return slab;
}

} // namespace isosight
