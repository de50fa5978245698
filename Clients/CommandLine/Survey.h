// Reads every input's header before any samples, so that an error in the last file shows at once.
#ifndef IsoSight_Survey_h
#define IsoSight_Survey_h

#include "ConvertOptions.h"

namespace isosight {

struct Survey {
  bool AreSlices = false; // the files are the slices of one volume, and not time steps
  std::vector<double> Times;
  std::array<double, 3> SliceStep{}; // zero unless the slices say where they are
  std::optional<iso_type> Scaled;    // the type for all samples, if any file scales its own
};

// Throws Failure if the inputs do not make one volume or one time series.
Survey SurveyInputs(const ConvertOptions &options);

} // namespace isosight

#endif
