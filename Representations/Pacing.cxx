#include "Pacing.h"

#include <algorithm>

namespace isosight {
namespace {

constexpr size_t FewBytes = 1024;
constexpr double MostGrowth = 8;

// Below this, a frame's time is that of its pixels, and a coarser level gains nothing.
constexpr int64_t FewTriangles = 100000;

// What one level finer costs: four times the triangles, and the same pixels.
constexpr double FinerFactor = 3;

} // namespace

void Link::Note(size_t bytes, double seconds) {
  seconds = std::max(seconds, 1e-4);
  if (!this->IsKnown() || seconds < this->RoundTrip)
    this->RoundTrip = seconds;
  else if (bytes <= FewBytes)
    this->RoundTrip += (seconds - this->RoundTrip) / 4;
  if (bytes <= FewBytes)
    return;
  // A message that hides in the jitter of the round trip shows only that the link is no slower.
  const double jitter = 0.005 + this->RoundTrip / 4;
  const double sending = seconds - this->RoundTrip;
  const double rate = static_cast<double>(bytes) / std::max(sending, jitter);
  if (rate > this->BytesPerSecond)
    this->BytesPerSecond = std::min(rate, MostGrowth * this->BytesPerSecond);
  else if (sending > 4 * jitter)
    this->BytesPerSecond = rate;
}

size_t Link::BytesIn(double seconds) const {
  return std::max(FewBytes, static_cast<size_t>(this->BytesPerSecond * seconds));
}

void Draft::Note(int level, int64_t triangles, double seconds, double allowed) {
  if (seconds > allowed && triangles > FewTriangles)
    this->Level = level + 1;
  else if (seconds * FinerFactor < allowed || triangles * 4 < FewTriangles)
    this->Level = std::max(level - 1, 0);
  else
    this->Level = level;
}

} // namespace isosight
