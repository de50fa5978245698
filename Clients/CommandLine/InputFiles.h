// The files of a command line, read with the tool's notes and warnings. Throws Failure.
#ifndef IsoSight_InputFiles_h
#define IsoSight_InputFiles_h

#include "VolumeOptions.h"

namespace isosight {

class ErrorCounter;

class InputFiles {
public:
  // Also throws UsageError, for options that do not suit the files.
  explicit InputFiles(const VolumeOptions &options);
  ~InputFiles();
  InputFiles(const InputFiles &) = delete;
  void operator=(const InputFiles &) = delete;

  VolumeFiles &Get() { return this->Files; }

  // As VolumeFiles::Read, but it also fails on errors that VTK only prints.
  Slab Read(size_t step, iso_slab wanted);

  // Prints those that are new.
  void TellWarnings();

private:
  vtkSmartPointer<ErrorCounter> Messages;
  VolumeFiles Files;
  size_t WarningsTold = 0;
};

} // namespace isosight

#endif
