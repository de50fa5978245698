#include "Communicator.h"

#include <algorithm>
#include <array>

namespace isosight {
namespace {

// VTK cannot reduce in place, and no rank may drop out for want of memory.
void AllReduceMinimum(void *controller, float *values, size_t count) {
  static std::array<float, 1 << 16> given;
  for (size_t first = 0; first < count; first += given.size()) {
    const size_t part = std::min(given.size(), count - first);
    std::copy_n(values + first, part, given.begin());
    static_cast<vtkMultiProcessController *>(controller)
        ->AllReduce(given.data(), values + first, static_cast<vtkIdType>(part),
                    vtkCommunicator::MIN_OP);
  }
}

} // namespace

iso_team Communicator::ForCore() const {
  return {this->GetRank(), this->GetSize(), AllReduceMinimum, this->Controller};
}

void ShareCoresBetweenRanks() {
  iso_share_cores(iso_ranks_on_machine(Communicator::World().GetSize()));
}

} // namespace isosight
