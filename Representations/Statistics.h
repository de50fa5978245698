// What isosight.stats reports of a frame.
#ifndef IsoSight_Statistics_h
#define IsoSight_Statistics_h

#include "Step.h"

namespace isosight {

struct Statistics {
  Statistics() {
    this->Totals.Progress = 0;
    this->Totals.Converged = false;
  }

  Counts Totals;
  double StepSeconds = 0;
  Diagnosis Complaint;
};

std::string StatisticsAsJson(const Statistics &statistics);

} // namespace isosight

#endif
