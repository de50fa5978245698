#include "Commands.h"
#include "ConvertOptions.h"
#include "FileOrder.h"
#include "StoreOutput.h"
#include "Terminal.h"

#include <vtkLogger.h>
#include <vtkObjectFactory.h>
#include <vtkOutputWindow.h>

#include <atomic>
#include <iostream>

namespace isosight {
namespace {

// Shows nothing. The errors of a VTK reader's helper objects reach only the output window.
class ErrorCounter : public vtkOutputWindow {
public:
  static ErrorCounter *New() { VTK_STANDARD_NEW_BODY(ErrorCounter); }
  void DisplayText(const char * /*text*/) override {}
  void DisplayErrorText(const char * /*text*/) override { ++this->Errors; }

  std::atomic<int> Errors = 0;
};

void PrintNote(const std::string &text) {
  std::cerr << "isosight: " << Printable(text) << '\n';
}

std::vector<std::string> OrderedInputs(const ConvertOptions &options) {
  std::vector<std::string> paths = InNaturalOrder(options.Inputs);
  if (paths != options.Inputs && !options.Quiet)
    PrintNote("the order is that of the numbers: " + Quoted(paths[0]) + ", " + Quoted(paths[1]) +
              (paths.size() > 2 ? ", up to " + Quoted(paths.back()) : ""));
  return paths;
}

void WriteSteps(VolumeFiles &files, const ConvertOptions &options, const ErrorCounter &messages) {
  const std::vector<double> &times = files.GetTimes();
  StoreOutput output(options.Output, files.IsTimed(), options.MissingValue);
  ProgressLine line("Converting", options.Quiet);
  for (size_t step = 0; step < times.size(); ++step) {
    const std::string name = Quoted(files.GetPath(step));
    const auto read = [&](iso_slab wanted) {
      Slab slab = files.Read(step, wanted);
      if (messages.Errors > 0)
        throw Failure(ISO_BAD_INPUT, name + " is damaged, or cut short");
      return slab;
    };
    output.WriteStep(times[step], name, read, [&](double fraction) {
      return line.Show((static_cast<double>(step) + fraction) / static_cast<double>(times.size()));
    });
  }
  output.Finish();
}

} // namespace

void Convert(const Arguments &arguments) {
  const ConvertOptions options = ParseConvertOptions(arguments);
  vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
  const vtkNew<ErrorCounter> messages;
  vtkOutputWindow::SetInstance(messages);

  VolumeFiles files(OrderedInputs(options), options.Reading, options.Given);
  CheckNotAnInput(options.Output, files.GetDataFiles());
  size_t told = 0;
  const auto tellWarnings = [&] {
    for (; told < files.GetWarnings().size(); ++told)
      PrintNote("warning: " + files.GetWarnings()[told]);
  };
  tellWarnings();
  WriteSteps(files, options, *messages);
  tellWarnings();
}

} // namespace isosight
