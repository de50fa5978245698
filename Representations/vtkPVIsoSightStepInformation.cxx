#include "vtkPVIsoSightStepInformation.h"

#include "Handle.h"
#include "Step.h"
#include "vtkIsoSightRepresentation.h"

#include <vtkClientServerStream.h>
#include <vtkMultiProcessStream.h>
#include <vtkObjectFactory.h>

#include <cstdio>
#include <type_traits>

namespace {

static_assert(std::is_trivially_copyable_v<isosight::StepRequest> &&
              std::is_trivially_copyable_v<isosight::Counts>);

// Structs cross as bytes, so both ends must agree on them as well as on Core's messages.
std::string Version() {
  std::array<char, 64> text{};
  (void)std::snprintf(text.data(), text.size(), "IsoSight wire %d.%zu.%zu", ISO_WIRE_VERSION,
                      sizeof(isosight::StepRequest), sizeof(isosight::Counts));
  return text.data();
}

enum Argument {
  VERSION,
  COUNTS,
  REFUSAL,
  ABSENCE,
  NOTICE,
  HAS_VOLUME,
  INDEXED,
  RANGE,
  FIRST_MESSAGE
};

void Read(const vtkClientServerStream &stream, isosight::StepResult &result) {
  std::string version;
  isosight::Check(stream.GetArgument(0, VERSION, &version) && version == Version()
                      ? ISO_OK
                      : ISO_WRONG_VERSION);
  isosight::Findings &found = result.Found;
  bool sound = stream.GetArgument(0, COUNTS, reinterpret_cast<unsigned char *>(&result.Totals),
                                  sizeof result.Totals) &&
               stream.GetArgument(0, REFUSAL, &found.Refusal) &&
               stream.GetArgument(0, ABSENCE, &found.Absence) &&
               stream.GetArgument(0, NOTICE, &found.Notice) &&
               stream.GetArgument(0, HAS_VOLUME, &found.HasVolume) &&
               stream.GetArgument(0, INDEXED, &found.Indexed) &&
               stream.GetArgument(0, RANGE, found.Range.data(), 2);
  for (int argument = FIRST_MESSAGE; sound && argument < stream.GetNumberOfArguments(0);
       ++argument) {
    vtkTypeUInt32 size = 0;
    sound = stream.GetArgumentLength(0, argument, &size) != 0;
    auto &message = result.Messages.emplace_back(size);
    sound = sound && (size == 0 || stream.GetArgument(0, argument, message.data(), size));
  }
  isosight::Check(sound ? ISO_OK : ISO_BAD_MESSAGE);
}

} // namespace

vtkStandardNewMacro(vtkPVIsoSightStepInformation);

vtkPVIsoSightStepInformation::vtkPVIsoSightStepInformation()
    : Request(new isosight::StepRequest), Result(new isosight::StepResult) {}

vtkPVIsoSightStepInformation::~vtkPVIsoSightStepInformation() = default;

void vtkPVIsoSightStepInformation::CopyParametersToStream(vtkMultiProcessStream &stream) {
  stream << (this->Result->Totals.Failure == ISO_OK ? Version() : std::string());
  stream.Push(reinterpret_cast<unsigned char *>(this->Request.get()), sizeof *this->Request);
}

void vtkPVIsoSightStepInformation::CopyParametersFromStream(vtkMultiProcessStream &stream) {
  std::string version;
  stream >> version;
  auto *bytes = reinterpret_cast<unsigned char *>(this->Request.get());
  unsigned int size = sizeof *this->Request;
  if (version == Version())
    stream.Pop(bytes, size);
  else
    this->Result->Totals.Fail(ISO_WRONG_VERSION);
}

void vtkPVIsoSightStepInformation::CopyFromObject(vtkObject *object) {
  auto *representation = vtkIsoSightRepresentation::SafeDownCast(object);
  if (representation && this->Result->Totals.Failure == ISO_OK && !this->Request->Ping)
    this->Result->Totals.Fail(
        isosight::Attempt([&] { *this->Result = representation->Step(*this->Request); }));
}

void vtkPVIsoSightStepInformation::AddInformation(vtkPVInformation *other) {
  isosight::StepResult &added = *vtkPVIsoSightStepInformation::SafeDownCast(other)->Result;
  this->Result->Totals.Add(added.Totals);
  this->Result->Totals.Fail(isosight::Attempt([&] {
    this->Result->Found.Add(added.Found);
    for (auto &message : added.Messages)
      this->Result->Messages.push_back(std::move(message));
  }));
}

void vtkPVIsoSightStepInformation::CopyToStream(vtkClientServerStream *stream) {
  using Stream = vtkClientServerStream;
  const isosight::Findings &found = this->Result->Found;
  const auto write = [&] {
    stream->Reset();
    *stream << Stream::Reply << Version()
            << Stream::InsertArray(reinterpret_cast<const unsigned char *>(&this->Result->Totals),
                                   sizeof(isosight::Counts))
            << found.Refusal << found.Absence << found.Notice << found.HasVolume << found.Indexed
            << Stream::InsertArray(found.Range.data(), 2);
    for (const auto &message : this->Result->Messages)
      *stream << Stream::InsertArray(message.data(), static_cast<int>(message.size()));
    *stream << Stream::End;
  };
  if (const iso_status status = isosight::Attempt(write); status != ISO_OK) {
    this->Result->Messages.clear();
    this->Result->Totals.Fail(status);
    write();
  }
}

void vtkPVIsoSightStepInformation::CopyFromStream(const vtkClientServerStream *stream) {
  *this->Result = {};
  this->Result->Totals.Fail(isosight::Attempt([&] { Read(*stream, *this->Result); }));
}
