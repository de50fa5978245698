// What a view, as the client sees it, needs of a display for its next frame.
#ifndef IsoSight_ViewNeeds_h
#define IsoSight_ViewNeeds_h

#include "Step.h"

class vtkIsoSightRepresentation;
class vtkSMProxy;
class vtkSMRenderViewProxy;

namespace isosight {

bool MustUseWholeMesh(vtkSMRenderViewProxy *viewProxy, vtkSMProxy *display);
Viewpoint ViewpointOf(vtkSMRenderViewProxy *viewProxy, vtkIsoSightRepresentation *representation);

} // namespace isosight

#endif
