// One volume file, of any format. Everything here throws Failure.
#ifndef IsoSight_Input_h
#define IsoSight_Input_h

#include "Handle.h"
#include "Slab.h"

#include <optional>

namespace isosight {

struct InputOptions {
  // The layout of a file without a header. What is not given is taken from the file's name.
  iso_raw_format Raw{{}, ISO_TYPE_COUNT, 1, false, 0, 0};
  iso_space Space = ISO_SPACE_UNKNOWN; // which keeps the file's own
  bool IsOnlyFile = false;             // so that no others can give it more slices
};

class Input {
public:
  virtual ~Input() = default;

  // As a SlabSource, for one step. The slab lasts until the next call. Rising order is quickest.
  virtual Slab Read(int64_t step, iso_slab wanted) = 0;
  // Before reading: gives the samples as that real type, if the format has scaling.
  virtual void Widen(iso_type /*type*/) {}
  // After reading the last slab: whether the file has more.
  virtual bool HasSurplus() { return false; }

  int64_t GetStepCount() const {
    return this->Times.empty() ? 1 : static_cast<int64_t>(this->Times.size());
  }

  std::vector<double> Times; // empty for one step at no time in particular
  bool IsScaled = false;
  std::vector<std::string> DataFiles;
  std::string Warning; // a phrase to follow the file's name
};

// Whether the file says what it holds, as all but raw ones do.
bool HasHeader(const std::string &path);

std::unique_ptr<Input> OpenInput(const std::string &path, const InputOptions &options);
std::unique_ptr<Input> OpenVti(const std::string &path);

// One volume or series, from files of one slice each.
std::unique_ptr<Input> StackInputs(std::vector<std::string> paths, const InputOptions &options);

inline std::string Quoted(const std::string &path) {
  return '"' + path + '"';
}

constexpr std::array<const char *, ISO_TYPE_COUNT> TypeNames = {
    "int8", "uint8", "int16", "uint16", "int32", "uint32", "int64", "uint64", "float32", "float64"};

// The type that a word such as "uint16" or "float" names, or ISO_TYPE_COUNT.
iso_type TypeNamed(const std::string &word);

} // namespace isosight

#endif
