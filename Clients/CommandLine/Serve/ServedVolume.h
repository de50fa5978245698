// A store, or files that are read a time step at a time, as Core serves them.
#ifndef IsoSight_ServedVolume_h
#define IsoSight_ServedVolume_h

#include "InputFiles.h"

namespace isosight {

class ServedVolume {
public:
  // Reads only headers. Throws Failure or UsageError.
  explicit ServedVolume(const VolumeOptions &options);
  ServedVolume(const ServedVolume &) = delete;
  void operator=(const ServedVolume &) = delete;

  const iso_series &GetSeries() const { return this->Series; }
  // That of the first file, without its folders.
  const std::string &GetName() const { return this->Name; }

private:
  void OpenFiles(const VolumeOptions &options);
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
