// One input file, of any format. Everything here throws Failure.
#ifndef IsoSight_Input_h
#define IsoSight_Input_h

#include "StoreOutput.h"

#include <optional>

namespace isosight {

// The layout of a file without a header. What is not given is taken from the file's name.
struct RawOptions {
  iso_raw_format Format{{}, ISO_TYPE_COUNT, 1, false, 0, 0};
  bool AreGiven = false;
};

class Input {
public:
  virtual ~Input() = default;

  // As a SlabSource. Slabs are asked for in order, step after step.
  virtual Slab Read(iso_slab wanted) = 0;
  // Before reading: gives the samples as that real type, if the format has scaling.
  virtual void Widen(iso_type /*type*/) {}
  // After reading: whether the file has more than was read.
  virtual bool HasSurplus() { return false; }

  int64_t Steps = 1;
  bool IsScaled = false;
  std::optional<double> FirstTime;
  double TimeStep = 1;
  std::vector<std::string> DataFiles;
};

std::unique_ptr<Input> OpenInput(const std::string &path, const RawOptions &raw);
std::unique_ptr<Input> OpenVti(const std::string &path);
std::unique_ptr<Input> OpenTiff(const std::string &path);

// One volume, from files of one slice each.
std::unique_ptr<Input> StackInputs(std::vector<std::string> paths, const RawOptions &raw);

inline std::string Quoted(const std::string &path) {
  return '"' + path + '"';
}

// The type that a word such as "uint16" or "float" names, or ISO_TYPE_COUNT.
iso_type TypeNamed(const std::string &word);

} // namespace isosight

#endif
