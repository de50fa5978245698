#include "probe.h"

#include "../../../Representations/GLOcclusion.h"

bool probe_with_opengl(void (*work)(void *context, const iso_occlusion *occlusion), void *context) {
  const auto occlusion = isosight::GLOcclusion::Create();
  if (!occlusion)
    return false;
  const isosight::GLOcclusion::Turn turn(occlusion.get());
  work(context, &occlusion->GetCalls());
  return true;
}
