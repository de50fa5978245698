// Answers an engine's queries with OpenGL, in an off-screen context of its own. ParaView's contexts
// are never touched, and whichever was current is so again afterwards.
#ifndef IsoSight_GLOcclusion_h
#define IsoSight_GLOcclusion_h

#include <isosight/occlusion.h>

#include <memory>

namespace isosight {

class GLOcclusion {
public:
  // Null if this process can have no context.
  static std::unique_ptr<GLOcclusion> Create();
  ~GLOcclusion();
  GLOcclusion(const GLOcclusion &) = delete;
  void operator=(const GLOcclusion &) = delete;

  // They may be made only during a turn.
  const iso_occlusion &GetCalls() const { return this->Calls; }

  // Keeps the context current while it lasts. It does nothing for null.
  class Turn {
  public:
    explicit Turn(const GLOcclusion *occlusion);
    ~Turn();
    Turn(const Turn &) = delete;
    void operator=(const Turn &) = delete;

  private:
    const GLOcclusion *Of;
  };

private:
  GLOcclusion();

  struct Device;
  std::unique_ptr<Device> State;
  iso_occlusion Calls;
};

} // namespace isosight

#endif
