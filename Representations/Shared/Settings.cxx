#include "Settings.h"

#include <cstring>

namespace isosight {
namespace {

std::vector<double> NumbersOf(const Settings &settings) {
  const iso_detail &detail = settings.Detail;
  std::vector<double> numbers = {static_cast<double>(detail.kind),
                                 detail.pixel_error,
                                 detail.focus[0],
                                 detail.focus[1],
                                 detail.focus[2],
                                 detail.focus_radius,
                                 detail.error_percent,
                                 static_cast<double>(settings.MemoryLimit)};
  for (const iso_plane &plane : settings.Planes) {
    numbers.insert(numbers.end(), plane.origin, plane.origin + 3);
    numbers.insert(numbers.end(), plane.normal, plane.normal + 3);
  }
  return numbers;
}

} // namespace

bool SameBits(const std::vector<double> &a, const std::vector<double> &b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0);
}

bool Settings::HasSameSurface(const Settings &other) const {
  return this->IsSaved == other.IsSaved && SameBits(this->Isovalues, other.Isovalues) &&
         SameBits(NumbersOf(*this), NumbersOf(other));
}

bool Settings::operator==(const Settings &other) const {
  return this->HasSameSurface(other) && this->ColorBy == other.ColorBy &&
         this->Transfer == other.Transfer && this->Primitives == other.Primitives &&
         this->Method == other.Method && this->QueriesOpenGL == other.QueriesOpenGL &&
         this->UsesOpenCL == other.UsesOpenCL;
}

} // namespace isosight
