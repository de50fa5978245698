#include "SuspendedContext.h"

#include <dlfcn.h>

namespace isosight {
namespace {

// ParaView 6 links neither GLX nor EGL. One that nobody has loaded can have no context.
template <typename Function> Function *FindLoaded(const char *library, const char *name) {
  void *handle = dlopen(library, RTLD_LAZY | RTLD_NOLOAD);
  if (!handle)
    return nullptr;
  void *function = dlsym(handle, name);
  dlclose(handle);
  return reinterpret_cast<Function *>(function);
}

std::function<void()> SuspendGLX(const char *library) {
  using Drawable = unsigned long;
  auto *getContext = FindLoaded<void *()>(library, "glXGetCurrentContext");
  void *context = getContext ? getContext() : nullptr;
  if (!context)
    return {};
  void *display = FindLoaded<void *()>(library, "glXGetCurrentDisplay")();
  const Drawable drawable = FindLoaded<Drawable()>(library, "glXGetCurrentDrawable")();
  auto *makeCurrent = FindLoaded<int(void *, Drawable, void *)>(library, "glXMakeCurrent");
  makeCurrent(display, 0, nullptr);
  return [=] { makeCurrent(display, drawable, context); };
}

std::function<void()> SuspendEGL(const char *library) {
  constexpr int drawSurface = 0x3059;
  constexpr int readSurface = 0x305A;
  auto *getContext = FindLoaded<void *()>(library, "eglGetCurrentContext");
  void *context = getContext ? getContext() : nullptr;
  if (!context)
    return {};
  void *display = FindLoaded<void *()>(library, "eglGetCurrentDisplay")();
  auto *getSurface = FindLoaded<void *(int)>(library, "eglGetCurrentSurface");
  void *draw = getSurface(drawSurface);
  void *read = getSurface(readSurface);
  auto *makeCurrent =
      FindLoaded<unsigned(void *, void *, void *, void *)>(library, "eglMakeCurrent");
  makeCurrent(display, nullptr, nullptr, nullptr);
  return [=] { makeCurrent(display, draw, read, context); };
}

} // namespace

SuspendedContext::SuspendedContext() : Resume(SuspendEGL("libEGL.so.1")) {
  for (const char *library : {"libGLX.so.0", "libGL.so.1"})
    if (!this->Resume)
      this->Resume = SuspendGLX(library);
}

SuspendedContext::~SuspendedContext() {
  if (this->Resume)
    this->Resume();
}

} // namespace isosight
