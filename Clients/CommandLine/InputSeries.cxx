#include "InputSeries.h"

#include "ImageFromSlabs.h"
#include "Preview.h"
#include "StoreAccess.h"
#include "StoreOutput.h"

#include <vtkDataSetAttributes.h>
#include <vtkImageData.h>

#include <algorithm>
#include <filesystem>

namespace isosight {
namespace {

// That of a Zarr, which is a folder, may end in a slash.
std::string NameWithoutFolders(const std::string &path) {
  std::error_code error;
  const std::filesystem::path whole = std::filesystem::absolute(path, error).lexically_normal();
  return path == "-" ? "standard input"
                     : (whole.has_filename() ? whole : whole.parent_path()).filename().string();
}

bool IsPipe(const std::string &path) {
  std::error_code error;
  return path == "-" || std::filesystem::is_fifo(path, error);
}

} // namespace

InputSeries::InputSeries(const VolumeOptions &options, const std::string &command) {
  const std::vector<std::string> &paths = options.Inputs;
  if (std::none_of(paths.begin(), paths.end(), IsNamedAsStore)) {
    this->OpenFiles(options, command);
    return;
  }
  if (paths.size() > 1)
    throw UsageError(command + " takes one store, and no other file with it");
  if (!options.Words.empty())
    throw UsageError("a store is shown as it was written, so it takes no " + options.Words[0]);
  this->Name = NameWithoutFolders(paths[0]);
  this->Store = OpenStore(paths[0]);
  this->Series = iso_series_of_store(this->Store.get());
}

void InputSeries::OpenFiles(const VolumeOptions &options, const std::string &command) {
  VolumeFiles &files = this->Files.emplace(options).Get();
  const std::vector<double> &times = files.GetTimes();
  if (times.size() > 1 && std::any_of(options.Inputs.begin(), options.Inputs.end(), IsPipe))
    throw Failure(ISO_BAD_INPUT, "any time step may be asked for, and a pipe cannot go back. "
                                 "Convert its steps to a store, and " +
                                     command + " that");
  this->Name = NameWithoutFolders(files.GetPath(0));
  this->First = this->Files->Read(0, {0, 0});
  for (const SlabArray &array : this->First.Arrays)
    this->Arrays.push_back({array.Name.c_str(), array.Values.type, array.Values.components,
                            array.Values.on_cells, array.FlagMask});
  iso_volume grid = this->First.Grid.View;
  grid.field = {ISO_UINT8, 1, false, "", nullptr};
  Check(iso_volume_check(&grid));
  grid.missing_value = options.MissingValue;

  const auto read = [](void *self, int64_t step, const void **samples, void **owner,
                       iso_error *error) noexcept {
    try {
      *owner = static_cast<InputSeries *>(self)->ReadStep(step, samples);
      return ISO_OK;
    } catch (const std::bad_alloc &) {
      return ISO_OUT_OF_MEMORY;
    } catch (const Failure &failure) {
      (void)std::snprintf(error->text, sizeof error->text, "%s", failure.what());
      return failure.Status;
    }
  };
  const auto release = [](void *owner) { static_cast<vtkImageData *>(owner)->Delete(); };
  this->Series = {
      {grid, this->Arrays.data(), static_cast<int32_t>(this->Arrays.size()), files.IsTimed()},
      static_cast<int64_t>(times.size()),
      times.data(),
      nullptr,
      {read, release, this}};
}

int32_t InputSeries::FindArray(const std::optional<std::string> &name) const {
  const iso_store_layout &layout = this->Series.layout;
  std::string known;
  for (int32_t i = 0; i < iso_shown_array_count(&layout); ++i) {
    if (!name || *name == layout.arrays[i].name)
      return i;
    known += (i > 0 ? ", " : "") + Quoted(layout.arrays[i].name);
  }
  throw Failure(ISO_BAD_INPUT, known.empty()
                                   ? "the volume has no array"
                                   : "the volume has no array " + Quoted(*name) + ", but " + known);
}

// Returns the image that owns the samples.
void *InputSeries::ReadStep(size_t step, const void **samples) {
  VolumeFiles &files = this->Files->Get();
  const vtkNew<vtkImageData> image;
  const iso_volume &grid = this->First.Grid.View;
  // The file may have been written again since the start.
  const auto source = [&](iso_slab wanted) {
    Slab slab = this->Files->Read(step, wanted);
    CheckSameGrid(grid, slab.Grid.View, Quoted(files.GetPath(step)));
    return slab;
  };
  try {
    FillImage(source, WholeExtentOf(grid), this->OnReading, image);
  } catch (...) {
    files.Close();
    throw;
  }
  // A series stays open, so that the next step of a compressed file is not unpacked from its start.
  if (files.GetTimes().size() == 1)
    files.Close();
  this->Files->TellWarnings();
  for (const iso_store_array &wanted : this->Arrays) {
    vtkDataArray *array =
        image->GetAttributes(wanted.on_cells ? vtkDataObject::CELL : vtkDataObject::POINT)
            ->GetArray(wanted.name);
    const bool fits = array && array->GetDataType() == VTKTypeOf(wanted.type) &&
                      array->GetNumberOfComponents() == wanted.components;
    if (!fits && !wanted.flag_mask)
      throw Failure(ISO_BAD_INPUT, Quoted(files.GetPath(step)) + " has no array " +
                                       Quoted(wanted.name) +
                                       " of the same type and components as the first");
    *samples++ = fits ? array->GetVoidPointer(0) : nullptr;
  }
  image->Register(nullptr);
  return image.Get();
}

} // namespace isosight
