#include "Team.h"

#include <vtkMultiProcessController.h>
#include <vtkProcessModule.h>

namespace isosight {
namespace {

// VTK cannot reduce in place, and no rank may drop out for want of memory.
void TakeLeast(void *controller, float *values, size_t count) {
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

iso_team GetTeam() {
  auto *controller = vtkMultiProcessController::GetGlobalController();
  if (!controller)
    return {0, 1, nullptr, nullptr};
  return {controller->GetLocalProcessId(), controller->GetNumberOfProcesses(), TakeLeast,
          controller};
}

namespace symmetric {
namespace {

vtkMultiProcessController *GetController() {
  return vtkProcessModule::GetSymmetricMPIMode() && GetTeam().members > 1
             ? vtkMultiProcessController::GetGlobalController()
             : nullptr;
}

} // namespace

bool OnAnyRank(bool holds) {
  const int own = holds ? 1 : 0;
  int most = own;
  if (auto *controller = GetController())
    controller->AllReduce(&own, &most, 1, vtkCommunicator::MAX_OP);
  return most != 0;
}

void TakeFirstRanks(Viewpoint &viewpoint) {
  if (auto *controller = GetController())
    controller->Broadcast(reinterpret_cast<char *>(&viewpoint), sizeof viewpoint, 0);
}

void AddUp(StepResult &result) {
  auto *controller = GetController();
  if (!controller)
    return;
  std::vector<Counts> all(controller->GetNumberOfProcesses());
  controller->AllGather(reinterpret_cast<const char *>(&result.Totals),
                        reinterpret_cast<char *>(all.data()), sizeof(Counts));
  result.Totals = {};
  for (const Counts &counts : all)
    result.Totals.Add(counts);

  Findings &found = result.Found;
  const std::array<double, 4> own = {found.Range[0], -found.Range[1], found.HasVolume ? 0. : 1.,
                                     found.Indexed ? 1. : 0.};
  std::array<double, 4> least{};
  controller->AllReduce(own.data(), least.data(), own.size(), vtkCommunicator::MIN_OP);
  found.Range = {least[0], -least[1]};
  found.HasVolume = least[2] == 0;
  found.Indexed = least[3] == 1;
}

} // namespace symmetric

} // namespace isosight
