#include "Preview.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>
#include <vtkRectilinearGrid.h>
#include <vtkStringArray.h>

#include <algorithm>
#include <cmath>
#include <sstream>

namespace isosight {
namespace {

constexpr double MostPreviewSamples = 129.0 * 129 * 129;

double SampleCount(const iso_resampling &resampling) {
  double count = 1;
  for (int axis = 0; axis < 3; ++axis)
    count *= static_cast<double>(iso_resampled_count(&resampling, axis));
  return count;
}

} // namespace

Extent WholeExtentOf(const iso_volume &grid) {
  Extent extent{};
  for (size_t axis = 0; axis < 3; ++axis) {
    const int64_t last = grid.first[axis] + grid.samples[axis] - 1;
    if (last > VTK_INT_MAX)
      throw Failure(ISO_BAD_GEOMETRY, "the store's extent is too far from 0 for VTK");
    extent[2 * axis] = static_cast<int>(grid.first[axis]);
    extent[2 * axis + 1] = static_cast<int>(last);
  }
  return extent;
}

Preview::Preview(const iso_store *store, const Extent &region, int level)
    : Store(store), Info(*iso_store_get_info(store)), LevelIsChosen(level >= 0),
      Grid(Info.layout.grid) {
  const Extent full = WholeExtentOf(this->Grid);
  const Extent &wanted = IsEmpty(region) ? full : region;
  iso_resampling &grid = this->Resampling;
  for (size_t axis = 0; axis < 3; ++axis) {
    grid.first[axis] = std::max(wanted[2 * axis], full[2 * axis]) - this->Grid.first[axis];
    grid.last[axis] = std::min(wanted[2 * axis + 1], full[2 * axis + 1]) - this->Grid.first[axis];
    if (grid.first[axis] > grid.last[axis])
      throw Failure(ISO_BAD_ARGUMENT, "Region lies outside the volume");
  }
  grid.level = std::clamp(level, 0, this->Info.level_count - 1);
  while (level < 0 && grid.level + 1 < this->Info.level_count &&
         SampleCount(grid) > MostPreviewSamples)
    ++grid.level;

  // Level 0 keeps the volume's own indices. A coarser grid counts from 0, at the region's corner.
  const iso_volume &fine = this->Info.layout.grid;
  for (int axis = 0; axis < 3; ++axis) {
    const int64_t count = this->Grid.samples[axis] = iso_resampled_count(&grid, axis);
    const int64_t first = fine.first[axis] + grid.first[axis];
    this->Grid.first[axis] = grid.level == 0 ? first : 0;
    if (grid.level == 0)
      continue;
    for (int row = 0; row < 3; ++row)
      this->Grid.origin[row] +=
          fine.direction[3 * row + axis] * fine.spacing[axis] * static_cast<double>(first);
    if (count > 1)
      this->Grid.spacing[axis] *=
          static_cast<double>(grid.last[axis] - grid.first[axis]) / static_cast<double>(count - 1);
  }
  this->Whole = WholeExtentOf(this->Grid);
}

std::string Preview::Describe() const {
  std::ostringstream text;
  // The panel's box is narrow, and does not wrap.
  text << "Isosurface and IsoSight\nContour read all samples:\n  " << SizeOf(this->Info.layout.grid)
       << "\nAll else sees " << (this->Resampling.level > 0 ? "a preview" : "the region") << ":\n  "
       << SizeOf(this->Grid) << "\n  at ";
  if (this->Resampling.level > 0)
    text << "1/" << (int64_t{1} << this->Resampling.level) << " resolution";
  else
    text << "full resolution";
  return text.str();
}

void Preview::SetGeometry(const Extent &part, vtkDataSet *output) const {
  Extent extent = part;
  if (auto *image = vtkImageData::SafeDownCast(output)) {
    image->SetExtent(extent.data());
    image->SetOrigin(this->Grid.origin);
    image->SetSpacing(this->Grid.spacing);
    image->SetDirectionMatrix(this->Grid.direction);
    return;
  }
  std::array<vtkSmartPointer<vtkDataArray>, 3> axes;
  for (size_t axis = 0; axis < 3; ++axis) {
    axes[axis] = NewArray(VTK_DOUBLE, 1, std::max(part[2 * axis + 1] - part[2 * axis] + 1, 0));
    for (vtkIdType i = 0; i < axes[axis]->GetNumberOfTuples(); ++i)
      axes[axis]->SetTuple1(i, this->Grid.coordinates[axis][iso_resampled_sample(
                                   this->Store, &this->Resampling, static_cast<int>(axis),
                                   i + part[2 * axis] - this->Whole[2 * axis])]);
  }
  auto *rectilinear = vtkRectilinearGrid::SafeDownCast(output);
  rectilinear->SetExtent(extent.data());
  rectilinear->SetXCoordinates(axes[0]);
  rectilinear->SetYCoordinates(axes[1]);
  rectilinear->SetZCoordinates(axes[2]);
}

void Preview::AddRanges(int64_t step, int32_t array, vtkDataSet *output) const {
  const iso_store_array &about = this->Info.layout.arrays[array];
  const auto ranges = NewArray(VTK_DOUBLE, about.components + 1, 2,
                               RangeArrayName(about.name, about.on_cells).c_str());
  for (int32_t component = ISO_MAGNITUDE; component < about.components; ++component) {
    std::array<double, 2> range{};
    const bool known = iso_store_range(this->Store, step, array, component, range.data());
    for (int end = 0; end < 2; ++end)
      ranges->SetComponent(end, component + 1, known ? range.at(end) : NAN);
  }
  output->GetFieldData()->AddArray(ranges);
}

void Preview::Fill(iso_cursor *cursor, int64_t step, const Extent &part, vtkDataSet *output) const {
  this->SetGeometry(part, output);
  const bool isAll =
      this->Resampling.level == 0 && this->Whole == WholeExtentOf(this->Info.layout.grid);
  for (int32_t i = 0; i < this->Info.layout.array_count; ++i) {
    const iso_store_array &about = this->Info.layout.arrays[i];
    std::array<int64_t, 3> start{};
    std::array<int64_t, 3> size{};
    for (size_t axis = 0; !IsEmpty(part) && axis < 3; ++axis) {
      start[axis] = part[2 * axis] - this->Whole[2 * axis];
      size[axis] = std::max(part[2 * axis + 1] - part[2 * axis] + (about.on_cells ? 0 : 1), 1);
    }
    const auto array =
        NewArray(VTKTypeOf(about.type), about.components, size[0] * size[1] * size[2], about.name);
    if (!IsEmpty(part))
      Check(iso_cursor_resample(cursor, i, &this->Resampling, start.data(), size.data(),
                                array->GetVoidPointer(0)));
    vtkDataSetAttributes *attributes =
        output->GetAttributes(about.on_cells ? vtkDataObject::CELL : vtkDataObject::POINT);
    const int index = attributes->AddArray(array);
    if (i == 0)
      attributes->SetActiveAttribute(index, vtkDataSetAttributes::SCALARS);
    if (!isAll && !about.flag_mask)
      this->AddRanges(step, i, output);
  }
  if (this->LevelIsChosen || this->Resampling.level == 0)
    return;
  vtkNew<vtkStringArray> note;
  note->SetName(PreviewNoteName);
  note->InsertNextValue("This data comes from a store's preview, at 1/" +
                        std::to_string(int64_t{1} << this->Resampling.level) +
                        " of its resolution. Use the reader itself, or set its Level.");
  output->GetFieldData()->AddArray(note);
}

} // namespace isosight
