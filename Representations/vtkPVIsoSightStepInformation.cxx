#include "vtkPVIsoSightStepInformation.h"

#include "Handle.h"
#include "Shared/Step.h"
#include "vtkIsoSightRepresentation.h"

#include <vtkClientServerStream.h>
#include <vtkMultiProcessStream.h>
#include <vtkObjectFactory.h>

#include <cstdio>
#include <type_traits>

namespace {

static_assert(std::is_trivially_copyable_v<isosight::StepRequest> &&
              std::is_trivially_copyable_v<isosight::StepCounts>);

// Structs cross as bytes, so both ends must agree on them as well as on Core's messages.
std::string Version() {
  std::array<char, 64> text{};
  (void)std::snprintf(text.data(), text.size(), "IsoSight wire %d.%zu.%zu", ISO_WIRE_VERSION,
                      sizeof(isosight::StepRequest), sizeof(isosight::StepCounts));
  return text.data();
}

enum Argument {
  VERSION,
  COUNTS,
  ERROR_TEXT,
  WHY_EMPTY,
  WARNING_TEXT,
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
  isosight::DataReport &report = result.Report;
  bool valid = stream.GetArgument(0, COUNTS, reinterpret_cast<unsigned char *>(&result.Counts),
                                  sizeof result.Counts) &&
               stream.GetArgument(0, ERROR_TEXT, &report.Error) &&
               stream.GetArgument(0, WHY_EMPTY, &report.WhyEmpty) &&
               stream.GetArgument(0, WARNING_TEXT, &report.Warning) &&
               stream.GetArgument(0, HAS_VOLUME, &report.HasVolume) &&
               stream.GetArgument(0, INDEXED, &report.Indexed) &&
               stream.GetArgument(0, RANGE, report.Range.data(), 2);
  for (int argument = FIRST_MESSAGE; valid && argument < stream.GetNumberOfArguments(0);
       ++argument) {
    vtkTypeUInt32 size = 0;
    valid = stream.GetArgumentLength(0, argument, &size) != 0;
    auto &message = result.Messages.emplace_back(size);
    valid = valid && (size == 0 || stream.GetArgument(0, argument, message.data(), size));
  }
  isosight::Check(valid ? ISO_OK : ISO_BAD_MESSAGE);
}

} // namespace

vtkStandardNewMacro(vtkPVIsoSightStepInformation);

vtkPVIsoSightStepInformation::vtkPVIsoSightStepInformation()
    : Request(new isosight::StepRequest), Result(new isosight::StepResult) {}

vtkPVIsoSightStepInformation::~vtkPVIsoSightStepInformation() = default;

void vtkPVIsoSightStepInformation::CopyParametersToStream(vtkMultiProcessStream &stream) {
  stream << (this->Result->Counts.Failure == ISO_OK ? Version() : std::string());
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
    this->Result->Counts.Fail(ISO_WRONG_VERSION);
}

void vtkPVIsoSightStepInformation::CopyFromObject(vtkObject *object) {
  auto *representation = vtkIsoSightRepresentation::SafeDownCast(object);
  if (representation && this->Result->Counts.Failure == ISO_OK && !this->Request->Ping)
    this->Result->Counts.Fail(
        isosight::Attempt([&] { *this->Result = representation->Step(*this->Request); }));
}

void vtkPVIsoSightStepInformation::AddInformation(vtkPVInformation *other) {
  isosight::StepResult &added = *vtkPVIsoSightStepInformation::SafeDownCast(other)->Result;
  this->Result->Counts.Add(added.Counts);
  this->Result->Counts.Fail(isosight::Attempt([&] {
    this->Result->Report.Add(added.Report);
    for (auto &message : added.Messages)
      this->Result->Messages.push_back(std::move(message));
  }));
}

void vtkPVIsoSightStepInformation::CopyToStream(vtkClientServerStream *stream) {
  using Stream = vtkClientServerStream;
  const isosight::DataReport &report = this->Result->Report;
  const auto write = [&] {
    stream->Reset();
    *stream << Stream::Reply << Version()
            << Stream::InsertArray(reinterpret_cast<const unsigned char *>(&this->Result->Counts),
                                   sizeof(isosight::StepCounts))
            << report.Error << report.WhyEmpty << report.Warning << report.HasVolume
            << report.Indexed << Stream::InsertArray(report.Range.data(), 2);
    for (const auto &message : this->Result->Messages)
      *stream << Stream::InsertArray(message.data(), static_cast<int>(message.size()));
    *stream << Stream::End;
  };
  if (const iso_status status = isosight::Attempt(write); status != ISO_OK) {
    this->Result->Messages.clear();
    this->Result->Counts.Fail(status);
    write();
  }
}

void vtkPVIsoSightStepInformation::CopyFromStream(const vtkClientServerStream *stream) {
  *this->Result = {};
  this->Result->Counts.Fail(isosight::Attempt([&] { Read(*stream, *this->Result); }));
}
