// The MPI ranks that work on one data set together.
#ifndef IsoSight_Communicator_h
#define IsoSight_Communicator_h

#include <isosight/team.h>

#include <vtkMultiProcessController.h>

#include <type_traits>

namespace isosight {

// Every rank must make the same calls in the same order, whatever has failed on it. With one rank,
// or no controller, nothing is sent.
class Communicator {
public:
  explicit Communicator(vtkMultiProcessController *controller = nullptr)
      : Controller(controller && controller->GetNumberOfProcesses() > 1 ? controller : nullptr) {}
  static Communicator World() {
    return Communicator(vtkMultiProcessController::GetGlobalController());
  }

  // Null if this rank is alone.
  vtkMultiProcessController *GetController() const { return this->Controller; }
  int GetRank() const { return this->Controller ? this->Controller->GetLocalProcessId() : 0; }
  int GetSize() const { return this->Controller ? this->Controller->GetNumberOfProcesses() : 1; }

  // The operation is one of vtkCommunicator's, such as MIN_OP.
  template <typename T> T AllReduce(T own, int operation) const {
    T all = own;
    if (this->Controller)
      this->Controller->AllReduce(&own, &all, 1, operation);
    return all;
  }
  bool OnAnyRank(bool holds) const {
    return this->AllReduce(holds ? 1 : 0, vtkCommunicator::MAX_OP) != 0;
  }

  // Gives every rank the value of rank 0.
  template <typename T> void Broadcast(T &value) const {
    static_assert(std::is_trivially_copyable_v<T>);
    if (this->Controller)
      this->Controller->Broadcast(reinterpret_cast<char *>(&value), sizeof value, 0);
  }

  // The same ranks, as iso_team_step takes them.
  iso_team ForCore() const;

private:
  vtkMultiProcessController *Controller;
};

// Tells Core how many ranks the MPI launcher has started on this machine, if it says.
void ShareCoresBetweenRanks();

} // namespace isosight

#endif
