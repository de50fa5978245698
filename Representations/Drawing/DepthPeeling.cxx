#include "DepthPeeling.h"

#include <vtkActor.h>
#include <vtkDualDepthPeelingPass.h>
#include <vtkInformation.h>
#include <vtkInformationObjectBaseVectorKey.h>
#include <vtkPropCollection.h>
#include <vtkRenderer.h>

namespace isosight {
namespace {

int CountTranslucentProps(vtkRenderer *renderer) {
  int count = 0;
  vtkCollectionSimpleIterator place = nullptr;
  renderer->GetViewProps()->InitTraversal(place);
  while (vtkProp *prop = renderer->GetViewProps()->GetNextProp(place))
    count += prop->GetVisibility() &&
             (prop->IsA("vtkVolume") || prop->HasTranslucentPolygonalGeometry());
  return count;
}

} // namespace

// The renderer gives the pass its own number again for the next frame.
void SkipPeelsIfAlone(vtkRenderer *renderer, vtkActor *actor) {
  vtkInformation *keys = actor->GetPropertyKeys();
  vtkInformationObjectBaseVectorKey *passes = vtkOpenGLRenderPass::RenderPasses();
  for (int i = 0; keys && keys->Has(passes) && i < keys->Length(passes); ++i) {
    auto *peeling = vtkDualDepthPeelingPass::SafeDownCast(keys->Get(passes, i));
    if (peeling && CountTranslucentProps(renderer) == 1)
      peeling->SetMaximumNumberOfPeels(0);
  }
}

} // namespace isosight
