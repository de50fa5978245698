#include "ImageFromSlabs.h"

#include "Preview.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>

#include <algorithm>
#include <cstring>

namespace isosight {
namespace {

constexpr double MostSlabBytes = 64 << 20;
constexpr double MostSlabSlices = 32;

using Counts = std::array<int64_t, 3>;

// The tuples along each axis. An extent that is flat has one layer of cells.
Counts TuplesIn(const Extent &extent, bool onCells) {
  Counts counts{};
  for (size_t axis = 0; axis < 3; ++axis)
    counts[axis] =
        std::max<int64_t>(int64_t{extent[2 * axis + 1]} - extent[2 * axis] + (onCells ? 0 : 1), 1);
  return counts;
}

int64_t TupleBytes(const iso_array &values) {
  return static_cast<int64_t>(iso_type_size(values.type)) * values.components;
}

bool AreAlike(const SlabArray &a, const SlabArray &b) {
  return a.Values.type == b.Values.type && a.Values.components == b.Values.components &&
         a.Values.on_cells == b.Values.on_cells;
}

// Copies what the slab has of the part.
void CopyRows(const Slab &slab, const iso_array &values, const Extent &part, vtkDataArray *array) {
  const Extent whole = WholeExtentOf(slab.Grid.View);
  const Counts all = TuplesIn(whole, values.on_cells);
  const Counts own = TuplesIn(part, values.on_cells);
  Counts start{};
  for (size_t axis = 0; axis < 3; ++axis)
    start[axis] = std::min<int64_t>(part[2 * axis] - whole[2 * axis], all[axis] - 1);
  const int64_t size = TupleBytes(values);
  const int64_t end = std::min(slab.Slices.first + slab.Slices.count - (values.on_cells ? 1 : 0),
                               start[2] + own[2]);
  const auto *from = static_cast<const char *>(values.data);
  auto *to = static_cast<char *>(array->GetVoidPointer(0));
  for (int64_t z = std::max(slab.Slices.first, start[2]); z < end; ++z)
    for (int64_t y = 0; y < own[1]; ++y)
      std::memcpy(to + ((z - start[2]) * own[1] + y) * own[0] * size,
                  from + (((z - slab.Slices.first) * all[1] + start[1] + y) * all[0] + start[0]) *
                             size,
                  own[0] * size);
}

std::vector<vtkDataArray *> AddEmptyArrays(const Slab &described, const Extent &part,
                                           vtkImageData *image) {
  std::vector<vtkDataArray *> arrays;
  for (const SlabArray &about : described.Arrays) {
    const iso_array &values = about.Values;
    const Counts counts = TuplesIn(part, values.on_cells);
    const auto array = NewArray(VTKTypeOf(values.type), values.components,
                                counts[0] * counts[1] * counts[2], about.Name.c_str());
    vtkDataSetAttributes *attributes =
        image->GetAttributes(values.on_cells ? vtkDataObject::CELL : vtkDataObject::POINT);
    const int index = attributes->AddArray(array);
    if (arrays.empty())
      attributes->SetActiveAttribute(index, vtkDataSetAttributes::SCALARS);
    arrays.push_back(array);
  }
  return arrays;
}

} // namespace

double BytesOfImage(const Slab &described, const Extent &part) {
  double bytes = 0;
  for (const SlabArray &array : described.Arrays) {
    const Counts counts = TuplesIn(part, array.Values.on_cells);
    bytes += static_cast<double>(counts[0] * counts[1]) *
             static_cast<double>(counts[2] * TupleBytes(array.Values));
  }
  return bytes;
}

void FillImage(const SlabSource &source, const Extent &part,
               const std::function<bool(double)> &progress, vtkImageData *image) {
  const Slab described = source({0, 0});
  const iso_volume &grid = described.Grid.View;
  const Extent whole = WholeExtentOf(grid);
  for (size_t low = 0; low < part.size(); low += 2)
    if (part[low] < whole[low] || part[low + 1] > whole[low + 1])
      throw Failure(ISO_BAD_INPUT, "its extent has changed since it was opened");
  image->SetExtent(Extent(part).data());
  image->SetOrigin(grid.origin);
  image->SetSpacing(grid.spacing);
  image->SetDirectionMatrix(grid.direction);
  const std::vector<vtkDataArray *> arrays = AddEmptyArrays(described, part, image);

  // A layer of cells needs the slices on both of its sides in one slab.
  const int64_t overlap = std::any_of(described.Arrays.begin(), described.Arrays.end(),
                                      [](const SlabArray &array) { return array.Values.on_cells; });
  const double sliceBytes = BytesOfImage(described, whole) / static_cast<double>(grid.samples[2]);
  const auto stride =
      static_cast<int64_t>(std::clamp(MostSlabBytes / sliceBytes, 1.0, MostSlabSlices));
  const int64_t first = std::min(part[4] - grid.first[2], grid.samples[2] - 1 - overlap);
  const int64_t end = std::max(part[5] - grid.first[2], first + overlap) + 1;
  for (int64_t z = first; z + overlap < end; z += stride) {
    const Slab slab = source({z, std::min(stride + overlap, end - z)});
    if (WholeExtentOf(slab.Grid.View) != whole ||
        !std::equal(described.Arrays.begin(), described.Arrays.end(), slab.Arrays.begin(),
                    slab.Arrays.end(), AreAlike))
      throw Failure(ISO_BAD_INPUT, "its extent or its arrays have changed while it was read");
    for (size_t i = 0; i < arrays.size(); ++i)
      CopyRows(slab, slab.Arrays[i].Values, part, arrays[i]);
    if (!progress(static_cast<double>(z - first) / static_cast<double>(end - first)))
      throw Failure(ISO_ABORTED);
  }
}

} // namespace isosight
