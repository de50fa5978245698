// The ranks that hold the data, which take each step together.
#ifndef IsoSight_Team_h
#define IsoSight_Team_h

#include "Step.h"

#include <isosight/team.h>

namespace isosight {

iso_team GetTeam();

// In pvbatch --symmetric every rank runs the script, and ParaView gathers nothing for it. Each
// must come to the same totals, or one would step alone.
void ShareIfSymmetric(StepResult &result);

} // namespace isosight

#endif
