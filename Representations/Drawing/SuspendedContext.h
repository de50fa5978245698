// Sets aside the thread's OpenGL context, and makes it current again at the end of the scope.
//
// VTK's PushContext does not do: it knows only its own window's kind of context, and not EGL's at
// all. And from ParaView 6 on, merely creating a window tries contexts of each kind in turn.
#ifndef IsoSight_SuspendedContext_h
#define IsoSight_SuspendedContext_h

#include <functional>

namespace isosight {

class SuspendedContext {
public:
  SuspendedContext();
  ~SuspendedContext();
  SuspendedContext(const SuspendedContext &) = delete;
  void operator=(const SuspendedContext &) = delete;

private:
  std::function<void()> Resume;
};

} // namespace isosight

#endif
