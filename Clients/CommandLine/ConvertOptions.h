// The options of "isosight convert".
#ifndef IsoSight_ConvertOptions_h
#define IsoSight_ConvertOptions_h

#include "Commands.h"
#include "Input.h"

namespace isosight {

struct ConvertOptions {
  std::vector<std::string> Inputs;
  std::string Output;
  RawOptions Raw;
  std::optional<double> TimeStep;
  std::vector<double> Spacing;
  std::vector<double> Origin;
  std::string Name;
  iso_missing_value MissingValue{};
  bool Quiet = false;
};

// Throws UsageError, or Failure for an output that must not be written over.
ConvertOptions ParseConvertOptions(const Arguments &arguments);

// The slab with the spacing, origin and array name that the options give, in place of the file's.
Slab WithOverrides(Slab slab, const ConvertOptions &options);

} // namespace isosight

#endif
