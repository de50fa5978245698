#include "vtkPVIsoSightSuggestionInformation.h"

#include "Handle.h"
#include "Volumes.h"

#include <vtkAlgorithm.h>
#include <vtkClientServerStream.h>
#include <vtkMultiProcessStream.h>
#include <vtkObjectFactory.h>

#include <algorithm>

vtkStandardNewMacro(vtkPVIsoSightSuggestionInformation);

void vtkPVIsoSightSuggestionInformation::SetArray(int port, const char *name, bool onCells,
                                                  int component) {
  this->Port = port;
  this->Name = name ? name : "";
  this->OnCells = onCells;
  this->Component = component;
}

void vtkPVIsoSightSuggestionInformation::SetMissingValue(bool use, double value) {
  this->UseMissingValue = use;
  this->MissingValue = value;
}

void vtkPVIsoSightSuggestionInformation::CopyParametersToStream(vtkMultiProcessStream &stream) {
  stream << this->Port << this->Name << this->OnCells << this->Component << this->UseMissingValue
         << this->MissingValue;
}

void vtkPVIsoSightSuggestionInformation::CopyParametersFromStream(vtkMultiProcessStream &stream) {
  stream >> this->Port >> this->Name >> this->OnCells >> this->Component >> this->UseMissingValue >>
      this->MissingValue;
}

void vtkPVIsoSightSuggestionInformation::Consider(double isovalue, double weight) {
  if (weight > this->Weight) {
    this->Isovalue = isovalue;
    this->Weight = weight;
  }
}

void vtkPVIsoSightSuggestionInformation::Widen(const double range[2]) {
  this->Range[0] = std::min(this->Range[0], range[0]);
  this->Range[1] = std::max(this->Range[1], range[1]);
}

void vtkPVIsoSightSuggestionInformation::CopyFromObject(vtkObject *object) {
  auto *source = vtkAlgorithm::SafeDownCast(object);
  if (!source || this->Port >= source->GetNumberOfOutputPorts())
    return;
  // Every Show of a volume asks, so a set of many blocks is only sampled. Without a suggestion,
  // the middle of the range will do.
  constexpr size_t mostBlocks = 8;
  (void)isosight::Attempt([&] {
    const auto missing = isosight::MissingValueOf(this->UseMissingValue, this->MissingValue);
    vtkDataObject *data = source->GetOutputDataObject(this->Port);
    auto volumes = isosight::FindVolumes({data, data ? isosight::SourceTimeOf(data) : 0},
                                         {this->Name, this->OnCells, this->Component, missing})
                       .Usable;
    for (size_t i = 0; missing && i < volumes.size(); ++i)
      this->Widen(volumes[i].GetRange().data());
    for (size_t i = 0; i < volumes.size(); i += (volumes.size() + mostBlocks - 1) / mostBlocks) {
      iso_suggestion suggestion{};
      isosight::Check(iso_suggest_isovalue(&volumes[i].Get(), &suggestion));
      this->Consider(suggestion.isovalue, suggestion.weight);
    }
  });
}

void vtkPVIsoSightSuggestionInformation::AddInformation(vtkPVInformation *other) {
  if (auto *added = vtkPVIsoSightSuggestionInformation::SafeDownCast(other)) {
    this->Consider(added->Isovalue, added->Weight);
    this->Widen(added->Range);
  }
}

void vtkPVIsoSightSuggestionInformation::CopyToStream(vtkClientServerStream *stream) {
  stream->Reset();
  *stream << vtkClientServerStream::Reply << this->Isovalue << this->Weight << this->Range[0]
          << this->Range[1] << vtkClientServerStream::End;
}

void vtkPVIsoSightSuggestionInformation::CopyFromStream(const vtkClientServerStream *stream) {
  if (!stream->GetArgument(0, 0, &this->Isovalue) || !stream->GetArgument(0, 1, &this->Weight) ||
      !stream->GetArgument(0, 2, &this->Range[0]) || !stream->GetArgument(0, 3, &this->Range[1]))
    this->Weight = 0;
}
