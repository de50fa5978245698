#include "probe.h"

#include "Drawing/GLOcclusion.h"

bool probe_with_opengl(void (*work)(void *context, const iso_occlusion *occlusion), void *context) {
  const auto occlusion = isosight::GLOcclusion::Create();
  if (!occlusion)
    return false;
  const isosight::GLOcclusion::ScopedContext current(occlusion.get());
  work(context, &occlusion->GetCalls());
  return true;
}
