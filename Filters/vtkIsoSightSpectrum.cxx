#include "vtkIsoSightSpectrum.h"

#include "Communicator.h"
#include "Diagnosis.h"
#include "MeshBuilder.h"
#include "Seams.h"

#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkObjectFactory.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkTable.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace {

using Pipeline = vtkStreamingDemandDrivenPipeline;
using Rows = std::vector<iso_spectrum_row>;

// It allocates nothing, so that no rank can fail in it.
void SumRows(const isosight::Communicator &ranks, const Rows &own, Rows &all) {
  std::copy(own.begin(), own.end(), all.begin());
  if (vtkMultiProcessController *controller = ranks.GetController())
    controller->AllReduce(
        reinterpret_cast<const vtkIdType *>(own.data()), reinterpret_cast<vtkIdType *>(all.data()),
        static_cast<vtkIdType>(own.size() * sizeof(iso_spectrum_row) / sizeof(vtkIdType)),
        vtkCommunicator::SUM_OP);
}

std::vector<double> Spread(double first, double last, int count) {
  std::vector<double> isovalues(count, first);
  for (int i = 1; i < count; ++i) {
    const double share = static_cast<double>(i) / (count - 1);
    isovalues[i] = std::clamp((1 - share) * first + share * last, isovalues[i - 1], last);
  }
  return isovalues;
}

// Uneven steps over whole numbers would show as a comb in the changes.
std::vector<double> SpreadWithin(double low, double high, int count, bool integral) {
  const double step = high / count - low / count;
  if (!integral)
    return Spread(low + step / 2, std::max(low + step / 2, high - step / 2), count);
  std::vector<double> isovalues;
  const double stride = std::ceil((high - low) / count);
  for (int i = 0; i < count && low + 0.5 + i * stride < high; ++i)
    isovalues.push_back(low + 0.5 + i * stride);
  return isovalues;
}

void FillTable(const std::vector<double> &isovalues, const Rows &rows, vtkTable *table) {
  const auto add = [&](const char *name, int type, const auto &value) {
    const auto column = isosight::NewArray(type, 1, static_cast<vtkIdType>(rows.size()), name);
    for (size_t i = 0; i < rows.size(); ++i)
      column->SetTuple1(static_cast<vtkIdType>(i), static_cast<double>(value(i)));
    table->AddColumn(column);
  };
  add("Isovalue", VTK_DOUBLE, [&](size_t i) { return isovalues[i]; });
  add("Triangles", VTK_TYPE_INT64, [&](size_t i) { return rows[i].triangles; });
  add("CrossedCells", VTK_TYPE_INT64, [&](size_t i) { return rows[i].crossed_cells; });
  add("TopologyChanges", VTK_TYPE_INT64, [&](size_t i) { return rows[i].changed_cells; });
  add("EulerCharacteristic", VTK_DOUBLE,
      [&](size_t i) { return static_cast<double>(rows[i].euler_quarters) / 4; });
}

} // namespace

vtkStandardNewMacro(vtkIsoSightSpectrum);

int vtkIsoSightSpectrum::FillInputPortInformation(int /*port*/, vtkInformation *info) {
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

int vtkIsoSightSpectrum::RequestUpdateExtent(vtkInformation * /*request*/,
                                             vtkInformationVector **inputs,
                                             vtkInformationVector *outputs) {
  if (outputs->GetInformationObject(0)->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()) > 1)
    inputs[0]->GetInformationObject(0)->Set(
        Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(),
        isosight::GhostLevelsFor(isosight::ChoiceOf(this, this->Component)));
  return 1;
}

const char *vtkIsoSightSpectrum::CheckProperties() const {
  if (this->NumberOfIsovalues < 1 || this->NumberOfIsovalues > ISO_MAX_SPECTRUM)
    return "NumberOfIsovalues must be from 1 to 16384.";
  const auto [first, last] = this->CustomRange;
  const bool valid = std::isfinite(first) && std::isfinite(last) && first <= last;
  return this->UseCustomRange && !valid
             ? "CustomRange must be two finite numbers, the lesser first."
             : nullptr;
}

int vtkIsoSightSpectrum::RequestData(vtkInformation * /*request*/, vtkInformationVector **inputs,
                                     vtkInformationVector *outputs) {
  if (const char *error = this->CheckProperties()) {
    vtkErrorMacro(<< error);
    return 1;
  }
  vtkInformation *request = inputs[0]->GetInformationObject(0);
  const auto ranks = request->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()) > 1
                         ? isosight::Communicator::World()
                         : isosight::Communicator();
  isosight::StoreAccess access;
  isosight::Volumes volumes;
  isosight::DataReport found;
  const iso_status opened = isosight::Attempt([&] {
    volumes = isosight::FindVolumes(
        isosight::InputOf(this),
        isosight::ChoiceOf(this, this->Component,
                           isosight::MissingValueOf(this->UseMissingValue, this->MissingValue)),
        &access);
    isosight::BuildIndices(volumes, [this](double) { return !this->CheckAbort(); });
    found = isosight::Examine(volumes);
    // A store's index knows nothing of the missing value.
    if (!volumes.Usable.empty() && volumes.Usable[0].IsStored() &&
        volumes.Usable[0].Get().missing_value.used)
      found.Range = volumes.Usable[0].GetRange();
  });
  std::string seams = isosight::WarnOfSeamsBetweenRanks(volumes.Usable, isosight::InputOf(this),
                                                        isosight::ChoiceOf(this, this->Component));
  if (!seams.empty())
    found.Warning = std::move(seams);
  found.ShareWith(ranks);
  const bool integral = !ranks.OnAnyRank(
      std::any_of(volumes.Usable.begin(), volumes.Usable.end(), [](const isosight::Volume &volume) {
        return !iso_volume_is_integral(&volume.Get());
      }));

  std::vector<double> isovalues;
  Rows own;
  Rows all;
  const iso_progress progress = {[](void *context, double fraction) {
                                   auto *self = static_cast<vtkIsoSightSpectrum *>(context);
                                   self->UpdateProgress(fraction);
                                   return !self->CheckAbort();
                                 },
                                 this};
  iso_status status = opened != ISO_OK ? opened : isosight::Attempt([&] {
    if (this->UseCustomRange)
      isovalues = Spread(this->CustomRange[0], this->CustomRange[1], this->NumberOfIsovalues);
    else if (found.Range[0] < found.Range[1])
      isovalues = SpreadWithin(found.Range[0], found.Range[1], this->NumberOfIsovalues, integral);
    all = own = Rows(isovalues.size());
    for (size_t i = 0; !own.empty() && i < volumes.Usable.size(); ++i)
      isosight::Check(iso_add_spectrum(&volumes.Usable[i].Get(), volumes.Usable[i].GetIndex(),
                                       isovalues.data(), static_cast<int32_t>(own.size()),
                                       &progress, own.data()));
  });
  if (!ranks.OnAnyRank(status != ISO_OK)) {
    SumRows(ranks, own, all);
    if (request->Get(Pipeline::UPDATE_PIECE_NUMBER()) <= 0)
      status = isosight::Attempt([&] { FillTable(isovalues, all, vtkTable::GetData(outputs)); });
  }
  if (status != ISO_ABORTED)
    isosight::Reporter().Report(this, status == ISO_OK
                                          ? isosight::Diagnose(found, {})
                                          : isosight::Diagnose(status, access.Explain(status)));
  return 1;
}
