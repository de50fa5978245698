#include "vtkPVIsoSightSuggestionInformation.h"

#include "Handle.h"
#include "Volumes.h"

#include <vtkAlgorithm.h>
#include <vtkClientServerStream.h>
#include <vtkMultiProcessStream.h>
#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkPVIsoSightSuggestionInformation);

void vtkPVIsoSightSuggestionInformation::SetArray(int port, const char *name, bool onCells,
                                                  int component) {
  this->Port = port;
  this->Name = name ? name : "";
  this->OnCells = onCells;
  this->Component = component;
}

void vtkPVIsoSightSuggestionInformation::CopyParametersToStream(vtkMultiProcessStream &stream) {
  stream << this->Port << this->Name << this->OnCells << this->Component;
}

void vtkPVIsoSightSuggestionInformation::CopyParametersFromStream(vtkMultiProcessStream &stream) {
  stream >> this->Port >> this->Name >> this->OnCells >> this->Component;
}

void vtkPVIsoSightSuggestionInformation::Consider(double isovalue, double weight) {
  if (weight > this->Weight) {
    this->Isovalue = isovalue;
    this->Weight = weight;
  }
}

void vtkPVIsoSightSuggestionInformation::CopyFromObject(vtkObject *object) {
  auto *source = vtkAlgorithm::SafeDownCast(object);
  if (!source || this->Port >= source->GetNumberOfOutputPorts())
    return;
  // Every Show of a volume asks, so a set of many blocks is only sampled. Without a suggestion,
  // the middle of the range will do.
  constexpr size_t mostBlocks = 8;
  (void)isosight::Attempt([&] {
    const auto volumes = isosight::FindVolumes({source->GetOutputDataObject(this->Port)},
                                               {this->Name, this->OnCells, this->Component})
                             .Usable;
    for (size_t i = 0; i < volumes.size(); i += (volumes.size() + mostBlocks - 1) / mostBlocks) {
      iso_suggestion suggestion{};
      isosight::Check(iso_suggest_isovalue(&volumes[i].Get(), &suggestion));
      this->Consider(suggestion.isovalue, suggestion.weight);
    }
  });
}

void vtkPVIsoSightSuggestionInformation::AddInformation(vtkPVInformation *other) {
  if (auto *added = vtkPVIsoSightSuggestionInformation::SafeDownCast(other))
    this->Consider(added->Isovalue, added->Weight);
}

void vtkPVIsoSightSuggestionInformation::CopyToStream(vtkClientServerStream *stream) {
  stream->Reset();
  *stream << vtkClientServerStream::Reply << this->Isovalue << this->Weight
          << vtkClientServerStream::End;
}

void vtkPVIsoSightSuggestionInformation::CopyFromStream(const vtkClientServerStream *stream) {
  if (!stream->GetArgument(0, 0, &this->Isovalue) || !stream->GetArgument(0, 1, &this->Weight))
    this->Weight = 0;
}
