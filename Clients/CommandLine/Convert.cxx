#include "Commands.h"
#include "Series.h"
#include "Survey.h"
#include "Terminal.h"

#include <cmath>
#include <iostream>
#include <utility>

namespace isosight {
namespace {

void PrintNote(const std::string &text) {
  std::cerr << "isosight: " << Printable(text) << '\n';
}

void PlaceSlices(const std::array<double, 3> &step, iso_volume &grid) {
  const double length = std::hypot(step[0], step[1], step[2]);
  for (size_t axis = 0; length > 0 && axis < 3; ++axis)
    grid.direction[3 * axis + 2] = step[axis] / length;
  grid.spacing[2] = length > 0 ? length : grid.spacing[2];
}

} // namespace

void Convert(const Arguments &arguments) {
  ConvertOptions options = ParseConvertOptions(arguments);
  const std::vector<std::string> given =
      std::exchange(options.Inputs, InNaturalOrder(options.Inputs));
  if (options.Inputs != given && !options.Quiet)
    PrintNote("the order is that of the numbers: " + Quoted(options.Inputs[0]) + ", " +
              Quoted(options.Inputs[1]) +
              (given.size() > 2 ? ", up to " + Quoted(options.Inputs.back()) : ""));
  const Survey survey = SurveyInputs(options);
  const std::vector<double> &times = survey.Times;
  StoreOutput output(options.Output, times.size() > 1 || times[0] != 0, options.MissingValue);
  ProgressLine line("Converting", options.Quiet);
  std::optional<std::string> surplus;
  size_t step = 0;
  for (auto path = options.Inputs.begin(); step < times.size(); ++path) {
    const auto input =
        survey.AreSlices ? StackInputs(options.Inputs, options.Raw) : OpenInput(*path, options.Raw);
    if (survey.Scaled)
      input->Widen(*survey.Scaled);
    const auto read = [&](iso_slab wanted) {
      Slab slab = WithOverrides(input->Read(wanted), options);
      PlaceSlices(survey.SliceStep, slab.Grid.View);
      return slab;
    };
    for (int64_t i = 0; i < input->Steps && step < times.size(); ++i, ++step)
      output.WriteStep(times[step], Quoted(*path), read, [&](double fraction) {
        return line.Show((static_cast<double>(step) + fraction) /
                         static_cast<double>(times.size()));
      });
    if (input->HasSurplus())
      surplus = *path;
  }
  output.Finish();
  if (surplus)
    PrintNote("warning: " + Quoted(*surplus) +
              " goes on after its samples. Are its size, type and number of steps right?");
}

} // namespace isosight
