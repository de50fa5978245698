// What the client learns of its link and of its frames, to size the next step by.
#ifndef IsoSight_Pacing_h
#define IsoSight_Pacing_h

#include <cstddef>
#include <cstdint>

namespace isosight {

class Link {
public:
  // The seconds are those of a step, less what the server spent on it.
  void Note(size_t bytes, double seconds);

  bool IsKnown() const { return this->RoundTrip >= 0; }
  double GetRoundTrip() const { return this->RoundTrip; }
  size_t BytesIn(double seconds) const;

private:
  double RoundTrip = -1;
  double BytesPerSecond = 250e3; // slow until proven fast
};

// The level of detail that keeps up with the user's hand.
class Draft {
public:
  // The seconds are those of a frame and of the steps that it took.
  void Note(int level, int64_t triangles, double seconds, double allowed);

  int GetLevel() const { return this->Level; }

private:
  int Level = 0;
};

} // namespace isosight

#endif
