// The options that say how to read a volume, which "convert", "mesh" and "serve" share.
#ifndef IsoSight_VolumeOptions_h
#define IsoSight_VolumeOptions_h

#include "Commands.h"
#include "VolumeFiles.h"

#include <map>

namespace isosight {

struct VolumeOptions {
  std::vector<std::string> Inputs;
  InputOptions Reading;
  bool DescribesRaw = false;
  Overrides Given;
  iso_missing_value MissingValue{};
  bool Quiet = false;
  std::vector<std::string> Words; // those that gave the options for reading
};

// Those of one command alone.
struct OwnOptions {
  std::map<std::string, bool *> Flags;
  // Returns false for an option that it does not know.
  std::function<bool(const std::string &option, const std::string &value)> Take;
};

// Everything here throws UsageError.
VolumeOptions ParseVolumeOptions(const Arguments &arguments, const OwnOptions &own = {});

// The numbers are separated by commas, or by x as in 512x512x216.
std::vector<double> NumbersIn(const std::string &option, std::string text, size_t count);
int64_t CountOf(const std::string &option, double number, double least, double most);

} // namespace isosight

#endif
