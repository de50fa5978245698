// Turns VTK's shaders for triangles into ones that light FragmentBuffers in the same way.
#ifndef IsoSight_DeferredShaders_h
#define IsoSight_DeferredShaders_h

#include <vtkShader.h>

#include <map>

namespace isosight {

// False, with nothing changed, if they need more of a triangle than a fragment holds. The new ones
// take the uniform isoClipToView, besides those that FragmentBuffers sets.
bool MakeDeferred(const std::map<vtkShader::Type, vtkShader *> &shaders, bool translucent);

} // namespace isosight

#endif
