#include "Survey.h"

#include <algorithm>
#include <cmath>

namespace isosight {
namespace {

std::array<double, 3> StepBetween(const std::vector<std::array<double, 3>> &origins,
                                  const ConvertOptions &options) {
  std::array<double, 3> step{};
  for (size_t axis = 0; axis < 3; ++axis)
    step[axis] =
        (origins.back()[axis] - origins[0][axis]) / static_cast<double>(origins.size() - 1);
  const double length = std::hypot(step[0], step[1], step[2]);
  for (size_t i = 0; i < 3 * origins.size(); ++i) {
    const size_t slice = i / 3;
    if (std::abs(origins[slice][i % 3] - origins[0][i % 3] -
                 static_cast<double>(slice) * step[i % 3]) > 0.05 * length)
      throw Failure(
          ISO_BAD_INPUT,
          Quoted(options.Inputs[slice]) +
              " does not lie evenly between the other slices; --spacing stacks them regardless");
  }
  return step;
}

} // namespace

Survey SurveyInputs(const ConvertOptions &options) {
  Survey survey;
  iso_volume first{};
  std::vector<std::array<double, 3>> origins;
  bool hasTimes = !options.TimeStep;
  std::optional<double> timeStep = options.TimeStep;
  for (const std::string &path : options.Inputs) {
    const auto input = OpenInput(path, options.Raw);
    CheckNotAnInput(options.Output, input->DataFiles);
    const Slab slab = WithOverrides(input->Read({0, 0}), options);
    const iso_volume &grid = slab.Grid.View;
    origins.push_back({grid.origin[0], grid.origin[1], grid.origin[2]});
    if (input->IsScaled)
      survey.Scaled = std::max(survey.Scaled.value_or(ISO_FLOAT32), slab.Arrays[0].Values.type);
    timeStep = timeStep.value_or(input->Steps > 1 ? input->TimeStep : 1);
    first = survey.Times.empty() ? grid : first;
    survey.AreSlices = first.samples[2] == 1 && input->Steps == 1 && options.Inputs.size() > 1;
    if (!survey.AreSlices && *std::min_element(grid.samples, grid.samples + 3) < 2)
      throw Failure(ISO_FLAT_VOLUME, Quoted(path) + " is flat: it has " + SizeOf(grid) +
                                         " samples, and a volume needs two along each axis");
    if (!survey.AreSlices || !std::equal(first.samples, first.samples + 3, grid.samples))
      CheckSameGrid(first, grid, Quoted(path));
    hasTimes = hasTimes && input->FirstTime &&
               (survey.Times.empty() || *input->FirstTime > survey.Times.back());
    for (int64_t step = 0; step < input->Steps; ++step)
      survey.Times.push_back(input->FirstTime.value_or(0) +
                             static_cast<double>(step) * input->TimeStep);
  }
  if (survey.AreSlices)
    survey.Times.resize(1);
  if (survey.AreSlices && options.Spacing.empty())
    survey.SliceStep = StepBetween(origins, options);
  for (size_t step = 0; !hasTimes && step < survey.Times.size(); ++step)
    survey.Times[step] = static_cast<double>(step) * timeStep.value_or(1);
  return survey;
}

} // namespace isosight
