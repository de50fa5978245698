// What isosight.stats reports of a frame.
#ifndef IsoSight_Statistics_h
#define IsoSight_Statistics_h

#include "Shared/Step.h"

namespace isosight {

struct Statistics {
  Statistics() {
    this->Counts.Progress = 0;
    this->Counts.Converged = false;
  }

  StepCounts Counts;
  double StepSeconds = 0;
  Diagnosis Message;
};

std::string StatisticsAsJson(const Statistics &statistics);

} // namespace isosight

#endif
