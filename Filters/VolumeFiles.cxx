#include "VolumeFiles.h"

#include "FileOrder.h"
#include "StoreOutput.h"

#include <algorithm>
#include <cmath>

namespace isosight {

VolumeFiles::VolumeFiles(std::vector<std::string> paths, const InputOptions &options,
                         Overrides overrides)
    : Paths(std::move(paths)), Options(options), Given(std::move(overrides)) {
  this->Options.IsOnlyFile = this->Paths.size() == 1;
  iso_volume first{};
  std::vector<Point> origins;
  std::vector<std::vector<double>> timesInFiles;
  for (const std::string &path : this->Paths) {
    const auto input = OpenInput(path, this->Options);
    Slab slab = input->Read(0, {0, 0});
    this->Override(slab);
    const iso_volume &grid = slab.Grid.View;
    if (origins.empty()) {
      first = grid;
      // A raw file that has room for several steps of one slice was given the wrong size.
      this->AreSlices = grid.samples[2] == 1 && this->Paths.size() > 1 &&
                        (input->GetStepCount() == 1 || HasHeader(path));
    }
    if (!this->AreSlices && *std::min_element(grid.samples, grid.samples + 3) < 2)
      throw Failure(ISO_FLAT_VOLUME, Quoted(path) + " is flat: it has " + SizeOf(grid) +
                                         " samples, and a volume needs two along each axis" +
                                         (input->Warning.empty() ? "" : ". It " + input->Warning));
    if (!this->AreSlices || !std::equal(first.samples, first.samples + 3, grid.samples))
      CheckSameGrid(first, grid, Quoted(path));
    if (this->AreSlices && !origins.empty() &&
        std::max<size_t>(input->Times.size(), 1) != std::max<size_t>(timesInFiles[0].size(), 1))
      throw Failure(ISO_BAD_INPUT,
                    Quoted(path) + " has another number of time steps than the first slice");
    if (input->IsScaled)
      this->Scaled = std::max(this->Scaled.value_or(ISO_FLOAT32), slab.Arrays[0].Values.type);
    if (!input->Warning.empty() && this->Warnings.empty())
      this->Warnings.push_back(Quoted(path) + " " + input->Warning);
    origins.push_back({grid.origin[0], grid.origin[1], grid.origin[2]});
    timesInFiles.push_back(input->Times);
    this->DataFiles.insert(this->DataFiles.end(), input->DataFiles.begin(), input->DataFiles.end());
  }
  if (this->AreSlices) {
    this->StackSlices(origins);
    timesInFiles.resize(1);
  }
  this->Size = {first.samples[0], first.samples[1],
                this->AreSlices ? static_cast<int64_t>(this->Paths.size()) : first.samples[2]};
  this->FindTimes(timesInFiles);
}

// The files' own times count if all have some, and they rise.
void VolumeFiles::FindTimes(const std::vector<std::vector<double>> &timesInFiles) {
  std::optional<double> timeStep = this->Given.TimeStep;
  for (size_t file = 0; file < timesInFiles.size(); ++file) {
    const std::vector<double> &times = timesInFiles[file];
    timeStep = timeStep.value_or(times.size() > 1 && times[1] > times[0] ? times[1] - times[0] : 1);
    this->Times.insert(this->Times.end(), times.begin(), times.end());
    for (size_t step = 0; step < std::max<size_t>(times.size(), 1); ++step)
      this->Steps.push_back({file, static_cast<int64_t>(step)});
  }
  if (!this->Given.TimeStep && this->Times.size() == this->Steps.size() &&
      std::adjacent_find(this->Times.begin(), this->Times.end(), std::greater_equal<>()) ==
          this->Times.end())
    return;
  this->Times.resize(this->Steps.size());
  for (size_t step = 0; step < this->Times.size(); ++step)
    this->Times[step] = static_cast<double>(step) * timeStep.value_or(1);
}

void VolumeFiles::StackSlices(const std::vector<Point> &origins) {
  const std::string missing = MissingNumbers(this->Paths);
  const std::string gap = "the slices' numbers skip " + missing;
  if (!missing.empty())
    this->Warnings.push_back(gap + ", and the others are stacked with no gap");
  if (!this->Given.Spacing.empty())
    return;
  Point &step = this->SliceStep;
  for (size_t axis = 0; axis < 3; ++axis)
    step[axis] =
        (origins.back()[axis] - origins[0][axis]) / static_cast<double>(origins.size() - 1);
  const double length = std::hypot(step[0], step[1], step[2]);
  for (size_t i = 0; i < 3 * origins.size(); ++i) {
    const size_t slice = i / 3;
    if (std::abs(origins[slice][i % 3] - origins[0][i % 3] -
                 static_cast<double>(slice) * step[i % 3]) > 0.05 * length)
      throw Failure(ISO_BAD_INPUT, Quoted(this->Paths[slice]) +
                                       " does not lie evenly between the other slices" +
                                       (missing.empty() ? "" : ", and " + gap) +
                                       "; --spacing stacks them regardless");
  }
}

void VolumeFiles::Override(Slab &slab) const {
  iso_volume &grid = slab.Grid.View;
  std::copy(this->Given.Spacing.begin(), this->Given.Spacing.end(), grid.spacing);
  std::copy(this->Given.Origin.begin(), this->Given.Origin.end(), grid.origin);
  if (!this->Given.Name.empty() && !slab.Arrays.empty())
    slab.Arrays[0].Name = this->Given.Name;
  const Point &step = this->SliceStep;
  const double length = std::hypot(step[0], step[1], step[2]);
  for (size_t axis = 0; length > 0 && axis < 3; ++axis)
    grid.direction[3 * axis + 2] = step[axis] / length;
  grid.spacing[2] = length > 0 ? length : grid.spacing[2];
}

Slab VolumeFiles::Read(size_t step, iso_slab wanted) {
  const Step place = this->Steps[step];
  if (!this->Open || this->OpenFile != place.File) {
    this->Close();
    this->Open = this->AreSlices ? StackInputs(this->Paths, this->Options)
                                 : OpenInput(this->GetPath(step), this->Options);
    this->OpenFile = place.File;
    if (this->Scaled)
      this->Open->Widen(*this->Scaled);
  }
  Slab slab = this->Open->Read(place.InFile, wanted);
  if (!std::equal(this->Size.begin(), this->Size.end(), slab.Grid.View.samples))
    throw Failure(ISO_BAD_INPUT,
                  Quoted(this->GetPath(step)) + " has changed its size since it was opened");
  this->Override(slab);
  const bool isLast = place.InFile + 1 == this->Open->GetStepCount() &&
                      wanted.first + wanted.count == slab.Grid.View.samples[2];
  if (isLast && !this->FoundSurplus && this->Open->HasSurplus()) {
    this->FoundSurplus = true;
    this->Warnings.push_back(
        Quoted(this->GetPath(step)) +
        " goes on after its samples. Are its size, type and number of steps right?");
  }
  return slab;
}

} // namespace isosight
