// Fragments in OpenGL's memory: a normal, a depth and perhaps a colour for each pixel of some
// rectangles. They are lit and depth-tested like any surface, whatever has made them.
#ifndef IsoSight_FragmentBuffers_h
#define IsoSight_FragmentBuffers_h

#include "GLBuffers.h"

#include <isosight/sieve.h>

#include <array>

class vtkOpenGLRenderWindow;
class vtkShaderProgram;

namespace isosight {

// All but the destructor need the context to be current.
class FragmentBuffers {
public:
  // Whether they fit OpenGL's largest buffer texture.
  static bool CanHold(const iso_deferred &layout, bool colored);

  // `write` fills in the fragments, in the format of iso_sieve_write_fragments.
  // The camera's pixels are stretched over the viewport. Throws std::bad_alloc.
  void Upload(const iso_deferred &layout, const iso_camera &camera, bool colored,
              const std::function<void(float *)> &write);

  // The program must be bound, and one that MakeDeferred has rewritten. Throws std::bad_alloc.
  void Draw(vtkOpenGLRenderWindow *context, vtkShaderProgram *program) const;
  void Release();

private:
  void WriteSpans(const iso_deferred &layout);

  ScratchBuffer Spans;
  ScratchBuffer Fragments;
  GLuint Texture = 0;
  GLsizei SpanCorners = 0;
  std::array<GLfloat, 2> Size{};
  bool IsColored = false;
};

} // namespace isosight

#endif
