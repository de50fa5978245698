// The ranks that hold the data, which take each step together.
#ifndef IsoSight_Team_h
#define IsoSight_Team_h

#include "Step.h"

#include <isosight/team.h>

namespace isosight {

iso_team GetTeam();

// In pvbatch --symmetric every rank runs the script and drives its own display, and ParaView
// gathers nothing. These keep the ranks in step, and do nothing in any other mode.
namespace symmetric {

bool OnAnyRank(bool holds);
void TakeFirstRanks(Viewpoint &viewpoint);
void AddUp(StepResult &result);

} // namespace symmetric

} // namespace isosight

#endif
