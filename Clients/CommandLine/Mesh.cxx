#include "ConvertCommand.h"
#include "InputSeries.h"
#include "StoreOutput.h"
#include "Terminal.h"

#include <isosight/export.h>

#include <cmath>

namespace isosight {
namespace {

struct MeshCommand {
  VolumeOptions Volume;
  std::string Output;
  std::vector<double> Values;
  iso_detail Detail{};
  std::optional<std::string> Array;
  int32_t Component = ISO_MAGNITUDE;
  int32_t Step = 0;
};

bool TakeMeshOption(const std::string &option, const std::string &value, MeshCommand &command) {
  const auto number = [&] { return NumbersIn(option, value, 1)[0]; };
  if (option == "--value") {
    command.Values.push_back(number());
  } else if (option == "--distance") {
    if ((command.Detail.distance = number()) < 0)
      throw UsageError("--distance must not be negative");
    command.Detail.kind = command.Detail.distance > 0 ? ISO_DETAIL_DISTANCE : ISO_DETAIL_FULL;
  } else if (option == "--array") {
    command.Array = value;
  } else if (option == "--component") {
    command.Component = static_cast<int32_t>(CountOf(option, number(), 0, ISO_MAX_COMPONENTS));
  } else if (option == "--step") {
    command.Step = static_cast<int32_t>(CountOf(option, number(), 0, ISO_STORE_MAX_STEPS));
  } else {
    return false;
  }
  return true;
}

MeshCommand ParseMeshCommand(const Arguments &arguments) {
  MeshCommand command;
  command.Volume =
      ParseVolumeOptions(arguments, {{}, [&](const std::string &option, const std::string &value) {
                                       return TakeMeshOption(option, value, command);
                                     }});
  std::vector<std::string> &names = command.Volume.Inputs;
  if (names.size() < 2)
    throw UsageError("mesh needs a store or a volume's files, and the file to write");
  command.Output = names.back();
  names.pop_back();
  if (!iso_can_export_to(command.Output.c_str()))
    throw UsageError(Quoted(command.Output) + " is not written: the last name is the mesh's, and " +
                     "must end in " + iso_export_endings());
  if (command.Values.empty())
    throw UsageError("mesh needs --value");
  return command;
}

iso_field_choice ChooseField(const InputSeries &input, const MeshCommand &command) {
  const iso_series &series = input.GetSeries();
  const int32_t array = input.FindArray(command.Array);
  const auto check = [](const std::string &what, int64_t chosen, int64_t count) {
    if (chosen >= count)
      throw Failure(ISO_BAD_INPUT, "there is no " + what + " " + std::to_string(chosen) +
                                       ". They count from 0, and the last is " +
                                       std::to_string(count - 1));
  };
  check("time step", command.Step, series.step_count);
  check("component", command.Component, series.layout.arrays[array].components);
  return {command.Step, array, command.Component};
}

void CheckFitsInMemory(const iso_series &series, const VolumeOptions &options) {
  const double needed = series.store ? 0 : iso_open_step_bytes(&series, 0);
  if (needed > static_cast<double>(iso_available_memory()))
    throw Failure(ISO_VOLUME_TOO_LARGE,
                  "the volume needs " + std::to_string(std::llround(std::ldexp(needed, -20))) +
                      " MiB of memory, and " + std::to_string(iso_available_memory() >> 20) +
                      " MiB are free. Convert it to a store, and give mesh that: " +
                      ConvertCommand(options.Words, options.Inputs));
}

} // namespace

void Mesh(const Arguments &arguments) {
  const MeshCommand command = ParseMeshCommand(arguments);
  CheckNotAnInput(command.Output, command.Volume.Inputs);
  InputSeries input(command.Volume, "mesh");
  const iso_export_request request = {
      &input.GetSeries(),    ChooseField(input, command),
      command.Values.data(), static_cast<int32_t>(command.Values.size()),
      command.Detail,        command.Output.c_str()};
  CheckFitsInMemory(input.GetSeries(), command.Volume);

  iso_exported made{};
  {
    ProgressLine line("Meshing", command.Volume.Quiet);
    const double reading = input.GetSeries().store ? 0 : 0.2;
    input.OnReading = [&](double fraction) { return line.Show(reading * fraction); };
    std::function<bool(double)> show = [&](double fraction) {
      return line.Show(reading + (1 - reading) * fraction);
    };
    const iso_progress progress = {[](void *context, double fraction) {
                                     return (*static_cast<std::function<bool(double)> *>(context))(
                                         fraction);
                                   },
                                   &show};
    iso_error error{};
    Check(iso_export(&request, &progress, &error, &made), error);
  }
  if (made.blurred)
    PrintNote(
        "warning: STL has only floats, which round a volume so far from the origin. The other "
        "formats keep it whole");
  if (!command.Volume.Quiet)
    PrintNote("wrote " + std::to_string(made.triangle_count) + " triangles");
}

} // namespace isosight
