#include "SymmetricMode.h"

#include <vtkProcessModule.h>

namespace isosight {

Communicator SymmetricRanks() {
  return vtkProcessModule::GetSymmetricMPIMode() ? Communicator::World() : Communicator();
}

void MergeSymmetricResults(StepResult &result) {
  const Communicator ranks = SymmetricRanks();
  if (ranks.GetSize() == 1)
    return;
  std::vector<StepCounts> all(ranks.GetSize());
  ranks.GetController()->AllGather(reinterpret_cast<const char *>(&result.Counts),
                                   reinterpret_cast<char *>(all.data()), sizeof(StepCounts));
  result.Counts = {};
  for (const StepCounts &counts : all)
    result.Counts.Add(counts);
  result.Report.ShareWith(ranks);
  result.Report.Indexed = !ranks.OnAnyRank(!result.Report.Indexed);
}

} // namespace isosight
