#include "ReaderPipeline.h"

#include <vtkAlgorithm.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

namespace isosight {

void OfferNothing(vtkInformation *output) {
  output->Set(vtkStreamingDemandDrivenPipeline::WHOLE_EXTENT(), Extent{0, -1, 0, -1, 0, -1}.data(),
              6);
  output->Set(vtkAlgorithm::CAN_PRODUCE_SUB_EXTENT(), 1);
  output->Remove(vtkStreamingDemandDrivenPipeline::TIME_STEPS());
  output->Remove(vtkStreamingDemandDrivenPipeline::TIME_RANGE());
}

void OfferTimes(const std::vector<double> &times, vtkInformation *output) {
  const std::array<double, 2> range = {times.front(), times.back()};
  output->Set(vtkStreamingDemandDrivenPipeline::TIME_STEPS(), times.data(),
              static_cast<int>(times.size()));
  output->Set(vtkStreamingDemandDrivenPipeline::TIME_RANGE(), range.data(), 2);
}

size_t RequestedStep(vtkInformation *output, const double *times, size_t count) {
  auto *key = vtkStreamingDemandDrivenPipeline::UPDATE_TIME_STEP();
  const double time = output->Has(key) ? output->Get(key) : times[0];
  return std::upper_bound(times + 1, times + count, time) - times - 1;
}

Extent RequestedPart(vtkInformation *output, const Extent &whole) {
  Extent part{};
  output->Get(vtkStreamingDemandDrivenPipeline::UPDATE_EXTENT(), part.data());
  for (size_t i = 0; i < part.size(); ++i)
    part[i] = i % 2 ? std::min(part[i], whole[i]) : std::max(part[i], whole[i]);
  return part;
}

} // namespace isosight
