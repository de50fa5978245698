// Answers an engine's occlusion queries with OpenGL, in an off-screen context of its own.
// ParaView's contexts are never touched, and whichever was current is so again afterwards.
#ifndef IsoSight_GLOcclusion_h
#define IsoSight_GLOcclusion_h

#include "SuspendedContext.h"

#include <isosight/occlusion.h>

#include <memory>
#include <optional>

namespace isosight {

class GLOcclusion {
public:
  // Null if this process can have no context.
  static std::unique_ptr<GLOcclusion> Create();
  ~GLOcclusion();
  GLOcclusion(const GLOcclusion &) = delete;
  void operator=(const GLOcclusion &) = delete;

  // For iso_engine_set_occlusion. The engine may step only while a ScopedContext exists.
  const iso_occlusion &GetCalls() const { return this->Calls; }

  // Keeps the context current while it lasts. It does nothing for null.
  class ScopedContext {
  public:
    explicit ScopedContext(const GLOcclusion *occlusion);
    ~ScopedContext();
    ScopedContext(const ScopedContext &) = delete;
    void operator=(const ScopedContext &) = delete;

  private:
    const GLOcclusion *Owner;
    std::optional<SuspendedContext> Earlier;
  };

private:
  GLOcclusion();

  struct Device;
  std::unique_ptr<Device> State;
  iso_occlusion Calls;
};

} // namespace isosight

#endif
