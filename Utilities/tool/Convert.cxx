#include "Commands.h"
#include "Input.h"
#include "Series.h"
#include "Terminal.h"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <filesystem>
#include <iostream>
#include <utility>

namespace isosight {
namespace {

struct Options {
  std::vector<std::string> Inputs;
  std::string Output;
  RawOptions Raw;
  std::optional<double> TimeStep;
  std::vector<double> Spacing;
  std::vector<double> Origin;
  std::string Name;
  bool Quiet = false;
};

// Between them goes a comma, or an x as in 512x512x216.
std::vector<double> NumbersIn(const std::string &option, std::string text, size_t count) {
  const std::string given = text;
  std::replace(text.begin(), text.end(), 'x', ',');
  std::vector<double> numbers;
  char *end = text.data();
  for (const char *next = end; numbers.size() < count && (numbers.empty() || *end == ',');
       next = end + 1) {
    const double number = std::strtod(next, &end);
    if (end == next || !std::isfinite(number))
      break;
    numbers.push_back(number);
  }
  if (numbers.size() != count || *end)
    throw Misuse(option + " takes " +
                 (count == 1 ? "a number" : "three numbers with commas between them") + ", not " +
                 Quoted(given));
  return numbers;
}

int64_t CountOf(const std::string &option, double number, double least, double most) {
  if (number < least || number > most || number != std::floor(number))
    throw Misuse(option + " takes whole numbers from " +
                 std::to_string(static_cast<int64_t>(least)) + " to " +
                 std::to_string(static_cast<int64_t>(most)));
  return static_cast<int64_t>(number);
}

bool TakeRawOption(const std::string &option, const std::string &value, iso_raw_format &format) {
  if (option == "--size") {
    for (size_t axis = 0; axis < 3; ++axis)
      format.samples[axis] = CountOf(option, NumbersIn(option, value, 3)[axis], 1, ISO_MAX_SAMPLES);
  } else if (option == "--type") {
    if ((format.type = TypeNamed(value)) == ISO_TYPE_COUNT)
      throw Misuse("there is no type " + Quoted(value));
  } else if (option == "--components") {
    format.components = static_cast<int32_t>(
        CountOf(option, NumbersIn(option, value, 1)[0], 1, ISO_STORE_MAX_COMPONENTS));
  } else if (option == "--header-bytes") {
    format.header_bytes = CountOf(option, NumbersIn(option, value, 1)[0], 0, 0x1p53);
  } else if (option == "--steps") {
    format.steps = CountOf(option, NumbersIn(option, value, 1)[0], 1, ISO_STORE_MAX_STEPS);
  } else {
    return false;
  }
  return true;
}

void TakeOption(const std::string &option, const std::string &value, Options &options) {
  if (TakeRawOption(option, value, options.Raw.Format))
    options.Raw.AreGiven = true;
  else if (option == "--time-step")
    options.TimeStep = NumbersIn(option, value, 1)[0];
  else if (option == "--spacing" || option == "--origin")
    (option == "--spacing" ? options.Spacing : options.Origin) = NumbersIn(option, value, 3);
  else if (option == "--name")
    options.Name = value;
  else
    throw Misuse("there is no option " + option);
  if (options.TimeStep && *options.TimeStep <= 0)
    throw Misuse("--time-step must be positive");
}

Options Parse(const Arguments &arguments) {
  Options options;
  bool onlyNames = false;
  for (auto next = arguments.begin(); next != arguments.end(); ++next) {
    const std::string &word = *next;
    const size_t equals = word.find('=');
    if (onlyNames || word.rfind("--", 0) != 0)
      options.Inputs.push_back(word);
    else if (word == "--")
      onlyNames = true;
    else if (word == "--quiet")
      options.Quiet = true;
    else if (word == "--big-endian")
      options.Raw.AreGiven = options.Raw.Format.big_endian = true;
    else if (equals != std::string::npos)
      TakeOption(word.substr(0, equals), word.substr(equals + 1), options);
    else
      TakeOption(word, next + 1 == arguments.end() ? "" : *++next, options);
  }
  if (options.Inputs.size() < 2)
    throw Misuse("convert needs at least one input, and the store to write");
  options.Output = options.Inputs.back();
  options.Inputs.pop_back();
  CheckNotAnInput(options.Output, options.Inputs);
  // Leaving the output out would otherwise write over the last file of a series.
  if (strcasecmp(std::filesystem::path(options.Output).extension().c_str(), ".isv") != 0)
    throw Failure(ISO_BAD_INPUT, Quoted(options.Output) + " is not written over: the last name is "
                                                          "the store's, and must end in .isv");
  return options;
}

void Tell(const std::string &text) {
  std::cerr << "isosight: " << Printable(text) << '\n';
}

Slab Amended(Slab slab, const Options &options) {
  std::copy(options.Spacing.begin(), options.Spacing.end(), slab.Grid.View.spacing);
  std::copy(options.Origin.begin(), options.Origin.end(), slab.Grid.View.origin);
  if (!options.Name.empty() && !slab.Arrays.empty())
    slab.Arrays[0].Name = options.Name;
  return slab;
}

struct Survey {
  bool AreSlices = false;
  std::vector<double> Times;
  std::array<double, 3> SliceStep{}; // zero unless the slices say where they are
  std::optional<iso_type> Scaled;    // what all must become, if any has scaled samples
};

std::array<double, 3> StepBetween(const std::vector<std::array<double, 3>> &origins,
                                  const Options &options) {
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

void PlaceSlices(const std::array<double, 3> &step, iso_volume &grid) {
  const double length = std::hypot(step[0], step[1], step[2]);
  for (size_t axis = 0; length > 0 && axis < 3; ++axis)
    grid.direction[3 * axis + 2] = step[axis] / length;
  grid.spacing[2] = length > 0 ? length : grid.spacing[2];
}

// Every header is read first, so that a fault in the last file does not show after hours.
Survey SurveyInputs(const Options &options) {
  Survey survey;
  iso_volume first{};
  std::vector<std::array<double, 3>> origins;
  bool hasTimes = !options.TimeStep;
  std::optional<double> timeStep = options.TimeStep;
  for (const std::string &path : options.Inputs) {
    const auto input = OpenInput(path, options.Raw);
    CheckNotAnInput(options.Output, input->DataFiles);
    const Slab slab = Amended(input->Read({0, 0}), options);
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

} // namespace

void Convert(const Arguments &arguments) {
  Options options = Parse(arguments);
  const std::vector<std::string> given =
      std::exchange(options.Inputs, InNaturalOrder(options.Inputs));
  if (options.Inputs != given && !options.Quiet)
    Tell("the order is that of the numbers: " + Quoted(options.Inputs[0]) + ", " +
         Quoted(options.Inputs[1]) +
         (given.size() > 2 ? ", up to " + Quoted(options.Inputs.back()) : ""));
  const Survey survey = SurveyInputs(options);
  const std::vector<double> &times = survey.Times;
  StoreOutput output(options.Output, times.size() > 1 || times[0] != 0);
  ProgressLine line("Converting", options.Quiet);
  std::optional<std::string> surplus;
  size_t step = 0;
  for (auto path = options.Inputs.begin(); step < times.size(); ++path) {
    const auto input =
        survey.AreSlices ? StackInputs(options.Inputs, options.Raw) : OpenInput(*path, options.Raw);
    if (survey.Scaled)
      input->Widen(*survey.Scaled);
    const auto read = [&](iso_slab wanted) {
      Slab slab = Amended(input->Read(wanted), options);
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
    Tell("warning: " + Quoted(*surplus) +
         " goes on after its samples. Are its size, type and number of steps right?");
}

} // namespace isosight
