#include "vtkIsoSightWriter.h"

#include "StoreAccess.h"
#include "StoreOutput.h"
#include "Upstream.h"

#include <vtkAlgorithmOutput.h>
#include <vtkCommand.h>
#include <vtkDataObject.h>
#include <vtkFieldData.h>
#include <vtkInformation.h>
#include <vtkObjectFactory.h>

#include <sstream>

vtkStandardNewMacro(vtkIsoSightWriter);

vtkIsoSightWriter::vtkIsoSightWriter() {
  this->SetNumberOfInputPorts(1);
}

int vtkIsoSightWriter::FillInputPortInformation(int /*port*/, vtkInformation *info) {
  info->Set(vtkAlgorithm::INPUT_REQUIRED_DATA_TYPE(), "vtkDataObject");
  return 1;
}

void vtkIsoSightWriter::WriteStore() {
  if (this->GetNumberOfInputConnections(0) == 0 || this->FileName.empty())
    throw isosight::Failure(ISO_BAD_ARGUMENT, "it needs an Input and a FileName");
  vtkAlgorithmOutput *input = this->GetInputConnection(0, 0);
  const auto ranks = isosight::Communicator::World();
  isosight::Upstream upstream(input->GetProducer(), input->GetIndex(), ranks);
  if (ranks.GetRank() > 0) {
    upstream.Serve();
    return;
  }
  isosight::CheckNotAnInput(this->FileName, upstream.GetFileNames());
  const std::vector<double> times =
      this->WriteTimeSteps ? upstream.GetTimes() : std::vector<double>{};
  isosight::StoreOutput output(this->FileName, !times.empty(),
                               {this->UseMissingValue, this->MissingValue});
  const size_t steps = std::max<size_t>(times.size(), 1);
  for (size_t step = 0; step < steps; ++step) {
    const std::optional<double> time = times.empty() ? upstream.GetPresentTime() : times[step];
    std::ostringstream name;
    name << "the input";
    if (!times.empty())
      name << "'s step " << step << ", at time " << times[step] << ",";
    output.WriteStep(
        times.empty() ? 0 : times[step], name.str(),
        [&](iso_slab wanted) { return upstream.Fetch(time, wanted, name.str()); },
        [&](double fraction) {
          this->UpdateProgress((static_cast<double>(step) + fraction) / static_cast<double>(steps));
          return !this->GetAbortExecute();
        });
  }
  output.Finish();
  if (this->GetInputDataObject(0, 0)->GetFieldData()->HasArray(isosight::PreviewNoteName))
    vtkWarningMacro(
        "What was written is a store's preview. Set the reader's Level to 0 for all of it.");
}

int vtkIsoSightWriter::Write() {
  this->InvokeEvent(vtkCommand::StartEvent);
  const std::string cause = isosight::CauseOfFailure([this] { this->WriteStore(); });
  this->InvokeEvent(vtkCommand::EndEvent);
  if (!cause.empty())
    vtkErrorMacro(<< "IsoSight cannot write the store: " << cause << ".");
  return cause.empty();
}
