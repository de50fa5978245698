#include "Seams.h"

#include "Communicator.h"
#include "Handle.h"
#include "Versions.h"

#include <algorithm>
#include <numeric>

namespace isosight {
namespace {

// Empty on the other ranks, and if any runs out of memory.
std::vector<iso_footprint> GatherOnFirstRank(const Communicator &ranks,
                                             const std::vector<iso_footprint> &own) {
  const auto bytes = static_cast<vtkIdType>(own.size()) * vtkIdType{sizeof(iso_footprint)};
  const vtkIdType total = ranks.AllReduce(bytes, vtkCommunicator::SUM_OP);
  std::vector<iso_footprint> all;
  std::vector<vtkIdType> lengths;
  std::vector<vtkIdType> offsets;
  const iso_status status = Attempt([&] {
    all.resize(ranks.GetRank() == 0 ? total / sizeof(iso_footprint) : 0);
    offsets = lengths = std::vector<vtkIdType>(ranks.GetSize());
  });
  if (total == 0 || ranks.OnAnyRank(status != ISO_OK))
    return {};
  ranks.GetController()->Gather(&bytes, lengths.data(), 1, 0);
  std::exclusive_scan(lengths.begin(), lengths.end(), offsets.begin(), vtkIdType{0});
  ranks.GetController()->GatherV(reinterpret_cast<const char *>(own.data()),
                                 reinterpret_cast<char *>(all.data()), bytes, lengths.data(),
                                 offsets.data(), 0);
  return all;
}

} // namespace

std::string JoinBlocks(std::vector<Volume> &volumes, vtkMTimeType sourceTime) {
  if (volumes.size() < 2)
    return {};
  std::vector<iso_volume> views;
  vtkMTimeType latest = 0;
  for (const Volume &volume : volumes) {
    views.push_back(volume.Get());
    latest = std::max(latest, volume.GetDataTime());
  }
  const std::shared_ptr<iso_blocks> blocks =
      Create<iso_blocks>(iso_blocks_create, views.data(), views.size());
  for (size_t i = 0; i < volumes.size(); ++i)
    if (const iso_neighbours *neighbors = iso_blocks_neighbours(blocks.get(), i))
      volumes[i].Join({blocks, neighbors}, {sourceTime, latest});
  if (!iso_blocks_have_cracks(blocks.get()))
    return {};
  if (std::any_of(views.begin(), views.end(), [](const auto &view) { return view.curvilinear; }))
    return "The isosurface of a cell array has cracks where structured blocks meet. Use a point "
           "array, or give the blocks ghost cells.";
  return "The isosurface has cracks where blocks meet whose cells do not line up, as between "
         "levels of AMR. Apply the filter Resample To Image first.";
}

std::string WarnOfSeamsBetweenRanks(const std::vector<Volume> &volumes, const PipelineInput &input,
                                    const ArrayChoice &choice) {
  // These are the same on every rank, so all of them go on or none does.
  const Communicator ranks = Communicator::World();
  if (!input.IsPiece() || input.Pieces != ranks.GetSize() || !choice.MayBeOnCells())
    return {};
  std::vector<iso_footprint> own;
  (void)Attempt([&] {
    for (const Volume &volume : volumes)
      if (volume.Get().field.on_cells && !volume.Get().skipped_cells.bytes && !volume.IsStored())
        own.push_back(iso_footprint_of(&volume.Get(), ranks.GetRank()));
  });
  const std::vector<iso_footprint> all = GatherOnFirstRank(ranks, own);
  bool abut = false;
  if (iso_ranks_abut(all.data(), all.size(), &abut) != ISO_OK || !abut)
    return {};
  return std::string("The isosurface has cracks where ranks meet, as the cell array has no ghost "
                     "cells there. Apply the filter ") +
         GhostFilterName + " first.";
}

} // namespace isosight
