// A store, or files that are read a time step at a time, as Core takes them.
#ifndef IsoSight_InputSeries_h
#define IsoSight_InputSeries_h

#include "InputFiles.h"

namespace isosight {

class InputSeries {
public:
  // Reads only headers. Throws Failure or UsageError, which may name the tool's command.
  InputSeries(const VolumeOptions &options, const std::string &command);
  InputSeries(const InputSeries &) = delete;
  void operator=(const InputSeries &) = delete;

  const iso_series &GetSeries() const { return this->Series; }
  // That of the first file, without its folders.
  const std::string &GetName() const { return this->Name; }
  // The array of that name, or else the first. Throws Failure.
  int32_t FindArray(const std::optional<std::string> &name) const;

  // Takes the fraction of a step that is read, and returns false to abort.
  std::function<bool(double)> OnReading = [](double) { return true; };

private:
  void OpenFiles(const VolumeOptions &options, const std::string &command);
  void *ReadStep(size_t step, const void **samples);

  std::string Name;
  Handle<iso_store> Store;
  std::optional<InputFiles> Files;
  Slab First; // with no samples
  std::vector<iso_store_array> Arrays;
  iso_series Series{};
};

} // namespace isosight

#endif
