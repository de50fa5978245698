#include "ReaderChecks.h"

#include "Handle.h"

#include <vtkFileSeriesReader.h>
#include <vtkImageReader2.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkNew.h>
#include <vtkSmartPointer.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include <vtkXMLReader.h>

#include <algorithm>

namespace isosight {

// A filter may give other values at the ends of a slab than in the whole. And most of VTK's image
// readers claim to honour an extent whether or not they do; some then write past their buffer.
bool MayStream(vtkAlgorithm *algorithm) {
  if (algorithm->IsA("vtkPVPostFilter"))
    return true;
  for (int port = 0; port < algorithm->GetNumberOfInputPorts(); ++port)
    if (algorithm->GetNumberOfInputConnections(port) > 0)
      return false;
  return !algorithm->IsA("vtkImageReader2") ||
         (algorithm->IsA("vtkImageReader") && !algorithm->IsA("vtkNrrdReader") &&
          !algorithm->IsA("vtkNIfTIReader") && !algorithm->IsA("vtkAnalyzeReader"));
}

// A series has its first file's extent, and fills what a smaller one lacks with arbitrary bytes.
bool HasChangedSize(vtkAlgorithm *algorithm) {
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  auto *series = vtkFileSeriesReader::SafeDownCast(algorithm);
  if (!series || series->GetNumberOfFileNames() < 2 || series->GetNumberOfOutputPorts() != 1)
    return false;
  vtkNew<vtkInformation> request;
  vtkNew<vtkInformationVector> answer;
  request->Set(Pipeline::REQUEST_INFORMATION());
  answer->SetNumberOfInformationObjects(1);
  // An XML reader tells its extent only when it first parses a file.
  vtkSmartPointer<vtkAlgorithm> reader = series->GetReader();
  if (auto *xml = vtkXMLReader::SafeDownCast(reader)) {
    const auto fresh = vtk::TakeSmartPointer(xml->NewInstance());
    fresh->SetFileName(xml->GetFileName());
    reader = fresh;
  }
  reader->ProcessRequest(request, static_cast<vtkInformationVector **>(nullptr), answer);
  const int *first = series->GetOutputInformation(0)->Get(Pipeline::WHOLE_EXTENT());
  const int *present = answer->GetInformationObject(0)->Get(Pipeline::WHOLE_EXTENT());
  return first && present && !std::equal(first, first + 6, present);
}

// MetaIO tells only the terminal of a file that is cut short, and gives what it has.
void CheckMetaImage(vtkAlgorithm *algorithm) {
  if (!algorithm->IsA("vtkMetaImageReader"))
    return;
  iso_error error{};
  iso_import *opened = nullptr;
  const iso_status status = iso_import_open(vtkImageReader2::SafeDownCast(algorithm)->GetFileName(),
                                            nullptr, &error, &opened);
  const Handle<iso_import> import(opened);
  // MetaIO may know kinds of header that Core does not.
  if (status != ISO_OK && !error.cut_short)
    return;
  Check(status, error);
  iso_array slice{};
  for (int64_t i = 0; i < iso_import_get_info(opened)->grid.samples[2]; ++i)
    Check(iso_import_read(opened, 1, &slice), error);
}

} // namespace isosight
