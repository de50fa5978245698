#include "StoreOutput.h"

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <numeric>

namespace isosight {
namespace {

// Headers round their numbers differently.
bool AreClose(const double *a, const double *b, int count, double size) {
  return std::equal(a, a + count, b, [=](double x, double y) {
    return std::abs(x - y) <= 1e-5 * std::max(size, std::abs(x));
  });
}

} // namespace

void CheckSameGrid(const iso_volume &first, const iso_volume &other, const std::string &name) {
  if (!std::equal(first.samples, first.samples + 3, other.samples))
    throw Failure(ISO_BAD_INPUT,
                  name + " has " + SizeOf(other) + " samples, and the first has " + SizeOf(first));
  if (!std::equal(first.first, first.first + 3, other.first) ||
      !first.coordinates[0] != !other.coordinates[0] ||
      !AreClose(first.spacing, other.spacing, 3, 0) ||
      !AreClose(first.origin, other.origin, 3, 100 * std::abs(first.spacing[0])) ||
      !AreClose(first.direction, other.direction, 9, 1))
    throw Failure(ISO_BAD_INPUT,
                  name + " has another origin, spacing or orientation than the first");
}

void CheckNotAnInput(const std::string &output, const std::vector<std::string> &inputs) {
  std::error_code absent;
  for (const std::string &input : inputs)
    if (std::filesystem::equivalent(input, output, absent))
      throw Failure(ISO_BAD_INPUT, "\"" + output + "\" is an input, and is not written over");
}

void StoreOutput::Begin(const Slab &first) {
  this->Grid = first.Grid.View;
  this->Grid.missing_value = this->MissingValue;
  // The coordinates come with the slabs. Until then, these pass the writer's check.
  for (size_t axis = 0; first.Grid.View.coordinates[0] && axis < 3; ++axis) {
    this->Coordinates[axis].resize(this->Grid.samples[axis]);
    std::iota(this->Coordinates[axis].begin(), this->Coordinates[axis].end(), 0);
    this->Grid.coordinates[axis] = this->Coordinates[axis].data();
  }
  this->Arrays = first.Arrays;
  std::vector<iso_store_array> arrays;
  for (const SlabArray &array : this->Arrays)
    arrays.push_back({array.Name.c_str(), array.Values.type, array.Values.components,
                      array.Values.on_cells, array.FlagMask});
  const iso_store_layout layout = {this->Grid, arrays.data(), static_cast<int32_t>(arrays.size()),
                                   this->Timed};
  iso_store_writer *writer = nullptr;
  Check(iso_store_writer_create(this->Path.c_str(), &layout, &this->Error, &writer), this->Error);
  this->Writer.reset(writer);
}

void StoreOutput::TakeCoordinates(const Slab &slab, const std::string &name) {
  for (size_t axis = 0; this->Grid.coordinates[0] && axis < 3; ++axis) {
    const double *given = slab.Grid.View.coordinates[axis];
    const int64_t count = axis == 2 ? slab.Slices.count : this->Grid.samples[axis];
    double *kept = this->Coordinates[axis].data() + (axis == 2 ? slab.Slices.first : 0);
    if (this->InFirstStep)
      std::copy_n(given, count, kept);
    else if (!AreClose(kept, given, static_cast<int>(count), 0))
      throw Failure(ISO_BAD_INPUT, name + " has other coordinates than the first");
  }
}

std::vector<iso_array> StoreOutput::ArraysIn(const Slab &slab, const std::string &name) {
  std::vector<iso_array> arrays;
  const auto findIn = [](const std::vector<SlabArray> &among, const SlabArray &wanted) {
    return std::find_if(among.begin(), among.end(), [&](const SlabArray &array) {
      return array.Name == wanted.Name && array.Values.on_cells == wanted.Values.on_cells;
    });
  };
  for (const SlabArray &wanted : this->Arrays) {
    const auto found = findIn(slab.Arrays, wanted);
    if (found == slab.Arrays.end() && wanted.FlagMask) {
      this->NoFlags.resize(this->Grid.samples[0] * this->Grid.samples[1] * slab.Slices.count);
      arrays.push_back({ISO_UINT8, 1, wanted.Values.on_cells, this->NoFlags.data(), nullptr});
    } else if (found == slab.Arrays.end() || found->Values.type != wanted.Values.type ||
               found->Values.components != wanted.Values.components) {
      throw Failure(ISO_BAD_INPUT, name + " has no array \"" + wanted.Name +
                                       "\" of the same type and components as the first");
    } else {
      arrays.push_back(found->Values);
    }
  }
  for (const SlabArray &given : slab.Arrays)
    if (findIn(this->Arrays, given) == this->Arrays.end())
      throw Failure(ISO_BAD_INPUT,
                    name + " has an array \"" + given.Name + "\" that the first lacks");
  return arrays;
}

void StoreOutput::WriteStep(double time, const std::string &name, const SlabSource &source,
                            const std::function<bool(double)> &progress) {
  if (!this->Writer)
    this->Begin(source({0, 0}));
  iso_store_writer *writer = this->Writer.get();
  Check(iso_store_writer_begin_step(writer, time), this->Error);
  for (iso_slab next; (next = iso_store_writer_next(writer)).count > 0;) {
    const Slab slab = source(next);
    CheckSameGrid(this->Grid, slab.Grid.View, name);
    this->TakeCoordinates(slab, name);
    Check(iso_store_writer_add(writer, this->ArraysIn(slab, name).data(), slab.Slices),
          this->Error);
    if (!progress(static_cast<double>(next.first + next.count) /
                  static_cast<double>(this->Grid.samples[2])))
      throw Failure(ISO_ABORTED);
  }
  this->InFirstStep = false;
}

void StoreOutput::Finish() {
  Check(iso_store_writer_finish(this->Writer.get()), this->Error);
}

} // namespace isosight
