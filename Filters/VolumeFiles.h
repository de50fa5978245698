// One volume or time series from one file or many, for the tool and the reader alike.
#ifndef IsoSight_VolumeFiles_h
#define IsoSight_VolumeFiles_h

#include "Input.h"

namespace isosight {

// What the user gives in place of the files' own.
struct Overrides {
  std::optional<double> TimeStep;
  std::vector<double> Spacing;
  std::vector<double> Origin;
  std::string Name; // of the first array
};

// Several volumes are time steps, and several single slices are one volume. Throws Failure.
class VolumeFiles {
public:
  // Reads every header and no samples, so that a fault in the last file shows at once.
  VolumeFiles(std::vector<std::string> paths, const InputOptions &options, Overrides overrides);

  const std::vector<double> &GetTimes() const { return this->Times; }
  bool IsTimed() const { return this->Times.size() > 1 || this->Times[0] != 0; }
  const std::string &GetPath(size_t step) const { return this->Paths[this->Steps[step].File]; }
  const std::vector<std::string> &GetDataFiles() const { return this->DataFiles; }

  // Phrases for the user. Reading may add to them.
  const std::vector<std::string> &GetWarnings() const { return this->Warnings; }

  // As a SlabSource, for one step. The slab lasts until the next call.
  Slab Read(size_t step, iso_slab wanted);

  // Frees the buffers of the last read.
  void Close() { this->Open.reset(); }

private:
  struct Step {
    size_t File;
    int64_t InFile;
  };
  using Point = std::array<double, 3>;

  void Override(Slab &slab) const;
  void FindTimes(const std::vector<std::vector<double>> &timesInFiles);
  void StackSlices(const std::vector<Point> &origins);

  std::vector<std::string> Paths;
  InputOptions Options;
  Overrides Given;

  std::array<int64_t, 3> Size{};
  bool AreSlices = false;
  Point SliceStep{};              // zero unless the slices say where they are
  std::optional<iso_type> Scaled; // the type for all samples, if any file scales its own
  std::vector<Step> Steps;
  std::vector<double> Times;
  std::vector<std::string> DataFiles;
  std::vector<std::string> Warnings;

  std::unique_ptr<Input> Open;
  size_t OpenFile = 0;
  bool FoundSurplus = false;
};

} // namespace isosight

#endif
