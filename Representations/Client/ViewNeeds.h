// What a view, as the client sees it, needs of a display for its next frame.
#ifndef IsoSight_ViewNeeds_h
#define IsoSight_ViewNeeds_h

#include "Shared/Step.h"

class vtkIsoSightRepresentation;
class vtkSMProxy;
class vtkSMRenderViewProxy;

namespace isosight {

// Whether it is the writer behind File > Save Geometry.
bool SavesGeometry(vtkSMProxy *proxy);

// Whether that writer is among the display's consumers.
bool IsBeingSaved(vtkSMProxy *display);

// Whether the view renders in a way that patches cannot serve, as for an export or a tile wall.
bool MustUseWholeMesh(vtkSMRenderViewProxy *viewProxy, vtkSMProxy *display);

// It resets the camera's clipping range. In symmetric mode, every rank must call it.
Viewpoint ViewpointOf(vtkSMRenderViewProxy *viewProxy, vtkIsoSightRepresentation *representation);

} // namespace isosight

#endif
