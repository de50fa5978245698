#include "Input.h"

#include "StoreOutput.h"

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <regex>

namespace isosight {
namespace {

class ImportedInput : public Input {
public:
  ImportedInput(const std::string &path, const iso_raw_format *raw, const InputOptions &options) {
    iso_import *import = nullptr;
    Check(iso_import_open(path.c_str(), raw, &this->Error, &import), this->Error);
    this->Import.reset(import);
    if (options.IsOnlyFile)
      iso_import_stack_planes(import);
    if (options.Space != ISO_SPACE_UNKNOWN)
      Check(iso_import_set_space(import, options.Space), this->Error);
    const iso_import_info &info = *iso_import_get_info(import);
    for (int64_t step = 0; info.step_count > 1 && step < info.step_count; ++step)
      this->Times.push_back(info.first_time + static_cast<double>(step) * info.time_step);
    this->IsScaled = info.scaled;
    this->DataFiles.assign(info.files, info.files + info.file_count);
    this->Warning = info.warning ? info.warning : "";
  }

  Slab Read(int64_t step, iso_slab wanted) override {
    const iso_import_info &info = *iso_import_get_info(this->Import.get());
    iso_array values = {info.array.type, info.array.components, false, nullptr, nullptr};
    if (wanted.count > 0) {
      Check(iso_import_seek(this->Import.get(), step, wanted.first));
      Check(iso_import_read(this->Import.get(), wanted.count, &values), this->Error);
    }
    return {{info.grid, {}}, wanted, {{info.array.name, values}}, {}};
  }

  void Widen(iso_type type) override { Check(iso_import_widen(this->Import.get(), type)); }
  bool HasSurplus() override { return iso_import_has_surplus(this->Import.get()); }

private:
  iso_error Error{};
  Handle<iso_import> Import;
};

class StackedInput : public Input {
public:
  StackedInput(std::vector<std::string> paths, const InputOptions &options)
      : Paths(std::move(paths)), Options(options),
        First(OpenInput(this->Paths[0], options)->Read(0, {0, 0})) {
    if (this->First.Arrays.size() != 1 || this->First.Arrays[0].Values.on_cells)
      throw Failure(ISO_BAD_INPUT,
                    Quoted(this->Paths[0]) + " is a slice, and must have just one point array");
  }

  void Widen(iso_type type) override { this->Scaled = this->First.Arrays[0].Values.type = type; }

  Slab Read(int64_t step, iso_slab wanted) override {
    Slab slab = this->First;
    iso_array &values = slab.Arrays[0].Values;
    const int64_t *samples = slab.Grid.View.samples;
    const size_t bytes = iso_type_size(values.type) *
                         static_cast<size_t>(samples[0] * samples[1] * values.components);
    this->Buffer.resize(bytes * static_cast<size_t>(wanted.count));
    for (size_t i = 0; i < static_cast<size_t>(wanted.count); ++i) {
      const std::string &path = this->Paths[static_cast<size_t>(wanted.first) + i];
      const auto input = OpenInput(path, this->Options);
      if (this->Scaled)
        input->Widen(*this->Scaled);
      const Slab slice = input->Read(step, {0, 1});
      const iso_array *found = slice.Arrays.size() == 1 ? &slice.Arrays[0].Values : nullptr;
      if (!found || !found->data || found->on_cells || found->type != values.type ||
          found->components != values.components)
        throw Failure(ISO_BAD_INPUT, Quoted(path) + " has samples of another type than the first");
      if (!std::equal(samples, samples + 3, slice.Grid.View.samples))
        CheckSameGrid(slab.Grid.View, slice.Grid.View, Quoted(path));
      std::memcpy(&this->Buffer[i * bytes], found->data, bytes);
    }
    slab.Grid.View.samples[2] = static_cast<int64_t>(this->Paths.size());
    slab.Slices = wanted;
    values.data = this->Buffer.data();
    return slab;
  }

private:
  std::vector<std::string> Paths;
  InputOptions Options;
  std::optional<iso_type> Scaled;
  Slab First;
  std::vector<char> Buffer;
};

std::string Lowered(std::string text) {
  std::transform(text.begin(), text.end(), text.begin(),
                 [](unsigned char c) { return std::tolower(c); });
  return text;
}

std::string EndingOf(const std::string &path) {
  return Lowered(std::filesystem::path(path).extension().string());
}

iso_raw_format CompleteFromName(const std::string &path, iso_raw_format format) {
  const std::string name = Lowered(std::filesystem::path(path).filename().string());
  std::smatch found;
  if (format.samples[0] == 0 &&
      std::regex_search(name, found, std::regex(R"((?:^|\D)(\d{1,9})x(\d{1,9})x(\d{1,9})(?!\d))")))
    for (size_t axis = 0; axis < 3; ++axis)
      format.samples[axis] = std::stoll(found[axis + 1]);
  if (format.type == ISO_TYPE_COUNT &&
      std::regex_search(name, found,
                        std::regex(R"((?:^|[^a-z])(u?int(?:8|16|32|64)|float(?:32|64))(?!\d))")))
    format.type = TypeNamed(found[1]);
  if (format.samples[0] == 0 || format.type == ISO_TYPE_COUNT)
    throw Failure(ISO_BAD_INPUT,
                  Quoted(path) +
                      " is not named as a MetaImage, NRRD, NIfTI, TIFF, Zarr or VTI file is. "
                      "A raw file needs --size and --type; other formats go through "
                      "ParaView's Save Data");
  return format;
}

} // namespace

iso_type TypeNamed(const std::string &word) {
  const std::string name = word == "float" ? "float32" : word == "double" ? "float64" : word;
  return static_cast<iso_type>(std::find(TypeNames.begin(), TypeNames.end(), name) -
                               TypeNames.begin());
}

bool HasHeader(const std::string &path) {
  return iso_import_recognizes(path.c_str()) || EndingOf(path) == ".vti";
}

std::unique_ptr<Input> OpenInput(const std::string &path, const InputOptions &options) {
  if (iso_import_recognizes(path.c_str()))
    return std::make_unique<ImportedInput>(path, nullptr, options);
  std::error_code error;
  if (path != "-" && !std::filesystem::exists(path, error))
    throw Failure(ISO_FILE_ERROR, Quoted(path) + " cannot be opened: " +
                                      (error ? error.message() : "No such file or directory"));
  const std::string ending = EndingOf(path);
  if (ending == ".vti" && options.Space != ISO_SPACE_UNKNOWN)
    throw Failure(ISO_BAD_INPUT, Quoted(path) + " does not say whether its space is RAS or LPS");
  if (ending == ".vti")
    return OpenVti(path);
  if (ending == ".gz" || ending == ".bz2" || ending == ".xz" || ending == ".zst")
    throw Failure(ISO_BAD_INPUT,
                  Quoted(path) + " is compressed. Unpack it, or pipe it in with - as the input");
  const iso_raw_format format = CompleteFromName(path, options.Raw);
  return std::make_unique<ImportedInput>(path == "-" ? "/dev/stdin" : path, &format, options);
}

std::unique_ptr<Input> StackInputs(std::vector<std::string> paths, const InputOptions &options) {
  return std::make_unique<StackedInput>(std::move(paths), options);
}

} // namespace isosight
