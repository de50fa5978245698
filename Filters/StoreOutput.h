// Writes a store from sources of slabs, for the writer and the command-line tool alike.
#ifndef IsoSight_StoreOutput_h
#define IsoSight_StoreOutput_h

#include "Handle.h"
#include "Slab.h"

#include <functional>

namespace isosight {

// Throws Failure if the grids differ. The name is that of the second, for the user.
void CheckSameGrid(const iso_volume &first, const iso_volume &other, const std::string &name);

// Throws Failure if the output is one of the inputs, under any name.
void CheckNotAnInput(const std::string &output, const std::vector<std::string> &inputs);

// Every method throws Failure. The file appears only when Finish succeeds.
class StoreOutput {
public:
  StoreOutput(std::string path, bool timed, iso_missing_value missingValue = {})
      : Path(std::move(path)), Timed(timed), MissingValue(missingValue) {}

  // The progress takes a fraction of the step, and returns false to abort.
  void WriteStep(double time, const std::string &name, const SlabSource &source,
                 const std::function<bool(double)> &progress);
  void Finish();

private:
  void Begin(const Slab &first);
  void TakeCoordinates(const Slab &slab, const std::string &name);
  std::vector<iso_array> ArraysIn(const Slab &slab, const std::string &name);

  std::string Path;
  bool Timed;
  iso_missing_value MissingValue;
  bool InFirstStep = true;
  iso_error Error{};
  iso_volume Grid{};
  std::array<std::vector<double>, 3> Coordinates;
  std::vector<SlabArray> Arrays;
  std::vector<uint8_t> NoFlags;
  Handle<iso_store_writer> Writer;
};

} // namespace isosight

#endif
