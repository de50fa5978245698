#include "PipelineInput.h"

#include "vtkIsoSightReader.h"

#include <vtkAlgorithm.h>
#include <vtkDataSet.h>
#include <vtkInformation.h>
#include <vtkStreamingDemandDrivenPipeline.h>

#include <algorithm>

namespace isosight {

vtkMTimeType SourceTimeOf(vtkDataObject *output) {
  return std::max(output->GetMTime(), output->GetUpdateTime());
}

// ParaView puts a filter behind every source, which copies the output anew whenever a consumer
// comes or changes. The copy's time would keep those consumers from sharing an index.
PipelineInput InputOf(vtkAlgorithm *consumer) {
  vtkDataObject *input = consumer->GetInputDataObject(0, 0);
  vtkAlgorithm *producer = input ? consumer->GetInputAlgorithm(0, 0) : nullptr;
  const bool isCopy = producer && producer->IsA("vtkPVPostFilter");
  vtkDataObject *original = isCopy ? producer->GetInputDataObject(0, 0) : input;
  if (!original)
    return {input};
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  vtkInformation *request = consumer->GetInputInformation();
  const int pieces = std::max(request->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()), 1);
  auto *reader =
      vtkIsoSightReader::SafeDownCast(isCopy ? producer->GetInputAlgorithm(0, 0) : producer);
  return {input,
          SourceTimeOf(original),
          vtkDataSet::SafeDownCast(input) ? request->Get(Pipeline::WHOLE_EXTENT()) : nullptr,
          reader ? reader->GetStoredStep() : StoredStep{},
          std::clamp(request->Get(Pipeline::UPDATE_PIECE_NUMBER()), 0, pieces - 1),
          pieces};
}

ArrayChoice ChoiceOf(vtkAlgorithm *consumer, int component, std::optional<double> missingValue) {
  vtkInformation *selection = consumer->GetInputArrayInformation(0);
  const char *name = selection->Get(vtkDataObject::FIELD_NAME());
  return {name ? name : "",
          selection->Get(vtkDataObject::FIELD_ASSOCIATION()) ==
              vtkDataObject::FIELD_ASSOCIATION_CELLS,
          component, missingValue};
}

} // namespace isosight
