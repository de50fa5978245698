// Times the drawing of a step's result, from which the engine chooses its primitives.
#ifndef IsoSight_DrawingTimer_h
#define IsoSight_DrawingTimer_h

#include "OpenGL.h"
#include "Shared/Step.h"

#include <utility>

namespace isosight {

// Only the first frame after a step counts, since later ones reuse its buffers. That frame may have
// several passes, as for depth peeling.
class DrawingTimer {
public:
  void BeginFrame() { this->IsTiming = this->IsTiming && this->Seconds == 0; }

  // The context must be current.
  template <typename Draw> void Time(const Draw &draw) {
    if (!this->IsTiming)
      return draw();
    glFinish();
    const double start = Now();
    draw();
    glFinish();
    this->Seconds += Now() - start;
  }

  // Returns the last result's seconds, or 0, and says whether to time the next.
  double Restart(bool timing) {
    this->IsTiming = timing;
    return std::exchange(this->Seconds, 0);
  }

private:
  bool IsTiming = false;
  double Seconds = 0;
};

} // namespace isosight

#endif
