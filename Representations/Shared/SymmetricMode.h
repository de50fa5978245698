// In pvbatch --symmetric, every rank runs the script and drives its own display, and ParaView
// gathers nothing. These keep such ranks in step, and do nothing in any other mode.
#ifndef IsoSight_SymmetricMode_h
#define IsoSight_SymmetricMode_h

#include "Communicator.h"
#include "Step.h"

namespace isosight {

// The ranks that each drive this display. In any other mode, that is this process alone.
Communicator SymmetricRanks();

// Gives each of them the counts of all, and what all know of the data's range.
void MergeSymmetricResults(StepResult &result);

} // namespace isosight

#endif
