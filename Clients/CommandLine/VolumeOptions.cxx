#include "VolumeOptions.h"

#include <algorithm>
#include <cmath>
#include <cstring>

namespace isosight {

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
    throw UsageError(option + " takes " +
                     (count == 1 ? "a number" : "three numbers with commas between them") +
                     ", not " + Quoted(given));
  return numbers;
}

int64_t CountOf(const std::string &option, double number, double least, double most) {
  if (number < least || number > most || number != std::floor(number))
    throw UsageError(option + " takes whole numbers from " +
                     std::to_string(static_cast<int64_t>(least)) + " to " +
                     std::to_string(static_cast<int64_t>(most)));
  return static_cast<int64_t>(number);
}

namespace {

bool TakeRawOption(const std::string &option, const std::string &value, iso_raw_format &format) {
  if (option == "--size") {
    for (size_t axis = 0; axis < 3; ++axis)
      format.samples[axis] = CountOf(option, NumbersIn(option, value, 3)[axis], 1, ISO_MAX_SAMPLES);
  } else if (option == "--type") {
    if ((format.type = TypeNamed(value)) == ISO_TYPE_COUNT)
      throw UsageError("there is no type " + Quoted(value));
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

iso_space SpaceNamed(const std::string &name) {
  if (strcasecmp(name.c_str(), "RAS") == 0)
    return ISO_SPACE_RAS;
  if (strcasecmp(name.c_str(), "LPS") == 0)
    return ISO_SPACE_LPS;
  throw UsageError("--space takes RAS or LPS, not " + Quoted(name));
}

void TakeOption(const std::string &option, const std::string &value, VolumeOptions &options) {
  if (TakeRawOption(option, value, options.Reading.Raw))
    options.DescribesRaw = true;
  else if (option == "--time-step")
    options.Given.TimeStep = NumbersIn(option, value, 1)[0];
  else if (option == "--spacing" || option == "--origin")
    (option == "--spacing" ? options.Given.Spacing : options.Given.Origin) =
        NumbersIn(option, value, 3);
  else if (option == "--missing-value")
    options.MissingValue = {true, NumbersIn(option, value, 1)[0]};
  else if (option == "--space")
    options.Reading.Space = SpaceNamed(value);
  else if (option == "--name")
    options.Given.Name = value;
  else
    throw UsageError("there is no option " + option);
  if (options.Given.TimeStep && *options.Given.TimeStep <= 0)
    throw UsageError("--time-step must be positive");
}

} // namespace

VolumeOptions ParseVolumeOptions(const Arguments &arguments, const OwnOptions &own) {
  VolumeOptions options;
  const auto take = [&](const std::string &option, const std::string &value) {
    if (own.Take && own.Take(option, value))
      return;
    TakeOption(option, value, options);
    options.Words.insert(options.Words.end(), {option, value});
  };
  bool onlyNames = false;
  for (auto next = arguments.begin(); next != arguments.end(); ++next) {
    const std::string &word = *next;
    const size_t equals = word.find('=');
    if (onlyNames || word.rfind("--", 0) != 0) {
      options.Inputs.push_back(word);
    } else if (word == "--") {
      onlyNames = true;
    } else if (word == "--quiet") {
      options.Quiet = true;
    } else if (word == "--big-endian") {
      options.DescribesRaw = options.Reading.Raw.big_endian = true;
      options.Words.push_back(word);
    } else if (own.Flags.count(word) > 0) {
      *own.Flags.at(word) = true;
    } else if (equals != std::string::npos) {
      take(word.substr(0, equals), word.substr(equals + 1));
    } else {
      take(word, next + 1 == arguments.end() ? "" : *++next);
    }
  }
  return options;
}

} // namespace isosight
