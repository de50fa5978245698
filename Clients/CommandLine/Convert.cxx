#include "InputFiles.h"
#include "StoreOutput.h"
#include "Terminal.h"

#include <cstring>
#include <filesystem>

namespace isosight {
namespace {

// Takes the last name off the inputs.
std::string TakeOutput(std::vector<std::string> &names) {
  if (names.size() < 2)
    throw UsageError("convert needs at least one input, and the store to write");
  std::string output = names.back();
  names.pop_back();
  CheckNotAnInput(output, names);
  // Leaving the output out would otherwise write over the last file of a series.
  if (!IsNamedAsStore(output))
    throw Failure(ISO_BAD_INPUT, Quoted(output) + " is not written over: the last name is "
                                                  "the store's, and must end in .isv");
  return output;
}

void WriteSteps(InputFiles &input, const VolumeOptions &options, const std::string &path) {
  const std::vector<double> &times = input.Get().GetTimes();
  StoreOutput output(path, input.Get().IsTimed(), options.MissingValue);
  ProgressLine line("Converting", options.Quiet);
  for (size_t step = 0; step < times.size(); ++step) {
    const auto read = [&](iso_slab wanted) { return input.Read(step, wanted); };
    output.WriteStep(times[step], Quoted(input.Get().GetPath(step)), read, [&](double fraction) {
      return line.Show((static_cast<double>(step) + fraction) / static_cast<double>(times.size()));
    });
  }
  output.Finish();
}

} // namespace

bool IsNamedAsStore(const std::string &path) {
  return strcasecmp(std::filesystem::path(path).extension().c_str(), ".isv") == 0;
}

void Convert(const Arguments &arguments) {
  VolumeOptions options = ParseVolumeOptions(arguments);
  const std::string output = TakeOutput(options.Inputs);
  InputFiles input(options);
  CheckNotAnInput(output, input.Get().GetDataFiles());
  input.TellWarnings();
  WriteSteps(input, options, output);
  input.TellWarnings();
}

} // namespace isosight
