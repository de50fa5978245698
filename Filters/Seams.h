// The seams between an input's blocks: closed within this process, and reported between ranks.
#ifndef IsoSight_Seams_h
#define IsoSight_Seams_h

#include "Volumes.h"

namespace isosight {

// Lets volumes that abut read one another's samples, so they must be kept together. Call it before
// any has an index. Returns a warning if a cell array still has cracks. Throws Failure.
std::string JoinBlocks(std::vector<Volume> &volumes, vtkMTimeType sourceTime);

// On rank 0, a warning if a cell array has no ghost cells where ranks meet. Else it is empty.
// Every rank must call it, even one that has no volumes or has failed.
std::string WarnOfSeamsBetweenRanks(const std::vector<Volume> &volumes, const PipelineInput &input,
                                    const ArrayChoice &choice);

} // namespace isosight

#endif
