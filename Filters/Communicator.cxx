#include "Communicator.h"

#include <algorithm>
#include <array>
#include <cstdlib>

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
  for (const char *name :
       {"OMPI_COMM_WORLD_LOCAL_SIZE", "MPI_LOCALNRANKS", "SLURM_NTASKS_PER_NODE"})
    if (const char *value = std::getenv(name)) {
      iso_share_cores(static_cast<int>(std::strtol(value, nullptr, 10)));
      return;
    }
}

} // namespace isosight
