// The options of "isosight convert".
#ifndef IsoSight_ConvertOptions_h
#define IsoSight_ConvertOptions_h

#include "Commands.h"
#include "VolumeFiles.h"

namespace isosight {

struct ConvertOptions {
  std::vector<std::string> Inputs;
  std::string Output;
  InputOptions Reading;
  bool DescribesRaw = false;
  Overrides Given;
  iso_missing_value MissingValue{};
  bool Quiet = false;
};

// Throws UsageError, or Failure for an output that must not be written over.
ConvertOptions ParseConvertOptions(const Arguments &arguments);

} // namespace isosight

#endif
