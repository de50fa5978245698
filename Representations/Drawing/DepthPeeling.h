// Spares a translucent image the passes of depth peeling, each of which draws all of its layers.
#ifndef IsoSight_DepthPeeling_h
#define IsoSight_DepthPeeling_h

class vtkActor;
class vtkRenderer;

namespace isosight {

// For an actor that is drawing its fragments in the order in which they blend. If nothing else in
// the view can lie between them, this frame's peeling goes straight to its final blending.
void SkipPeelsIfAlone(vtkRenderer *renderer, vtkActor *actor);

} // namespace isosight

#endif
