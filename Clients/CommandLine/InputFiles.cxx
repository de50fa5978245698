#include "InputFiles.h"

#include "FileOrder.h"
#include "Terminal.h"

#include <vtkLogger.h>
#include <vtkObjectFactory.h>
#include <vtkOutputWindow.h>

#include <atomic>

namespace isosight {

// Shows nothing. The errors of a VTK reader's helper objects reach only the output window.
class ErrorCounter : public vtkOutputWindow {
public:
  static ErrorCounter *New() { VTK_STANDARD_NEW_BODY(ErrorCounter); }
  void DisplayText(const char * /*text*/) override {}
  void DisplayErrorText(const char * /*text*/) override { ++this->Errors; }

  std::atomic<int> Errors = 0;
};

namespace {

vtkSmartPointer<ErrorCounter> SilenceVTK() {
  vtkLogger::SetStderrVerbosity(vtkLogger::VERBOSITY_OFF);
  auto messages = vtkSmartPointer<ErrorCounter>::New();
  vtkOutputWindow::SetInstance(messages);
  return messages;
}

std::vector<std::string> OrderedInputs(const VolumeOptions &options) {
  for (const std::string &path : options.Inputs)
    if (options.DescribesRaw && HasHeader(path))
      throw UsageError(Quoted(path) + " has a header, so it takes none of a raw file's options");
  std::vector<std::string> paths = InNaturalOrder(options.Inputs);
  if (paths != options.Inputs && !options.Quiet)
    PrintNote("the order is that of the numbers: " + Quoted(paths[0]) + ", " + Quoted(paths[1]) +
              (paths.size() > 2 ? ", up to " + Quoted(paths.back()) : ""));
  return paths;
}

} // namespace

InputFiles::InputFiles(const VolumeOptions &options)
    : Messages(SilenceVTK()), Files(OrderedInputs(options), options.Reading, options.Given) {}

InputFiles::~InputFiles() = default;

Slab InputFiles::Read(size_t step, iso_slab wanted) {
  Slab slab = this->Files.Read(step, wanted);
  if (this->Messages->Errors.exchange(0) > 0)
    throw Failure(ISO_BAD_INPUT, Quoted(this->Files.GetPath(step)) + " is damaged, or cut short");
  return slab;
}

void InputFiles::TellWarnings() {
  for (; this->WarningsTold < this->Files.GetWarnings().size(); ++this->WarningsTold)
    PrintNote("warning: " + this->Files.GetWarnings()[this->WarningsTold]);
}

} // namespace isosight
