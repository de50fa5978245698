// Writes a store from sources of slabs, for the writer and the command-line tool alike.
#ifndef IsoSight_StoreOutput_h
#define IsoSight_StoreOutput_h

#include "Grid.h"
#include "Handle.h"

#include <functional>

namespace isosight {

struct SlabArray {
  std::string Name;
  iso_array Values{};
  uint8_t FlagMask = 0;
};

// Some slices of a volume.
struct Slab {
  // The whole volume's, but for the coordinates along z, which are those of the slices.
  Geometry Grid;
  iso_slab Slices{};
  std::vector<SlabArray> Arrays;
  std::vector<ArrayView> Owners;
};

// Of a grid that has all of the whole extent along x and y. The active scalars come first.
Slab SlabOf(vtkDataSet *grid, const Extent &whole);

// Gives at least those slices. Asked for none, it need only describe them.
using SlabSource = std::function<Slab(iso_slab wanted)>;

// Throws Failure if the grids differ. The name is that of the second, for the user.
void CheckSameGrid(const iso_volume &first, const iso_volume &other, const std::string &name);

// Throws Failure if the output is one of the inputs, under any name.
void CheckNotAnInput(const std::string &output, const std::vector<std::string> &inputs);

// All of it throws Failure. Nothing is left behind unless it has finished.
class StoreOutput {
public:
  StoreOutput(std::string path, bool timed) : Path(std::move(path)), Timed(timed) {}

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
