#include "ViewNeeds.h"

#include "ChosenArray.h"
#include "Projection.h"
#include "Shared/SymmetricMode.h"
#include "vtkIsoSightRepresentation.h"

#include <vtkMatrix4x4.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVLODActor.h>
#include <vtkPVRenderView.h>
#include <vtkRenderWindow.h>
#include <vtkRenderer.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSession.h>

#include <cmath>
#include <cstring>

namespace isosight {
namespace {

vtkPVRenderView *ViewOf(vtkSMRenderViewProxy *proxy) {
  return vtkPVRenderView::SafeDownCast(proxy->GetClientSideObject());
}

// On a client, the view's public GetUseOrderedCompositing is always false.
struct RenderViewAccess : vtkPVRenderView {
  static bool ShowsTranslucency(vtkPVRenderView *view) {
    return view->*&RenderViewAccess::NeedsOrderedCompositing;
  }
};

} // namespace

bool SavesGeometry(vtkSMProxy *proxy) {
  return proxy && proxy->GetXMLName() &&
         std::strcmp(proxy->GetXMLName(), "XMLPVAnimationWriter") == 0;
}

bool IsBeingSaved(vtkSMProxy *display) {
  for (unsigned int i = 0; i < display->GetNumberOfConsumers(); ++i)
    if (SavesGeometry(display->GetConsumerProxy(i)))
      return true;
  return false;
}

bool MustUseWholeMesh(vtkSMRenderViewProxy *viewProxy, vtkSMProxy *display) {
  vtkPVRenderView *view = ViewOf(viewProxy);
  vtkSMSession *session = viewProxy->GetSession();
  // An exporter gives no other sign: it raises the threshold, and renders without applying that.
  const bool exporting =
      vtkSMPropertyHelper(viewProxy, "RemoteRenderThreshold").GetAsDouble() == VTK_INT_MAX &&
      view->GetRemoteRenderingThreshold() != VTK_INT_MAX;
  const bool drawnElsewhere = view->InTileDisplayMode() || view->InCaveDisplayMode() ||
                              session->IsMultiClients() ||
                              (session->GetRenderClientMode() == vtkSMSession::RENDERING_SPLIT &&
                               view->GetUseDistributedRenderingForRender());
  const bool sortedBetweenRanks = session->GetNumberOfProcesses(vtkPVSession::RENDER_SERVER) > 1 &&
                                  view->GetUseDistributedRenderingForRender() &&
                                  RenderViewAccess::ShowsTranslucency(view);
  vtkPVArrayInformation *colors =
      FindChosenArray(display->GetProperty("Input"), display->GetProperty("ColorArrayName"))
          .Information;
  return exporting || IsBeingSaved(display) || drawnElsewhere || sortedBetweenRanks ||
         (colors && colors->GetNumberOfComponents() > ISO_MAX_VALUE_COMPONENTS);
}

Viewpoint ViewpointOf(vtkSMRenderViewProxy *viewProxy, vtkIsoSightRepresentation *representation) {
  vtkPVRenderView *view = ViewOf(viewProxy);
  vtkRenderWindow *window = view->GetRenderWindow();
  vtkRenderer *renderer = view->GetRenderer();
  Viewpoint viewpoint;
  iso_camera &camera = viewpoint.Camera;
  std::array<int, 2> corner{};
  renderer->GetTiledSizeAndOrigin(&camera.width, &camera.height, &corner.at(0), &corner.at(1));
  // The render would do this too late for us.
  view->ResetCameraClippingRange();
  vtkNew<vtkMatrix4x4> toWorld;
  representation->GetActor()->GetMatrix(toWorld);
  vtkMatrix4x4::Multiply4x4(
      WorldToClip(renderer->GetActiveCamera(), renderer->GetTiledAspectRatio()).data(),
      toWorld->GetData(), camera.world_to_clip);

  const bool remote = view->GetUseDistributedRenderingForRender();
  const bool otherSamples = window->GetStereoRender() || window->GetMultiSamples() > 1 ||
                            (remote && view->GetStillRenderImageReductionFactor() > 1);
  // A display scaled flat has no inside to hide, and no camera that Core can invert.
  const bool invertible = std::isnormal(vtkMatrix4x4::Determinant(camera.world_to_clip));
  const bool fits = std::min(camera.width, camera.height) >= 1 &&
                    std::max(camera.width, camera.height) <= ISO_MAX_PIXELS;
  const bool onlyOneView = !otherSamples && invertible && fits && !renderer->GetUseShadows();
  viewpoint.SendPatches = !remote && !representation->GetDrawsWholeMesh() &&
                          viewProxy->GetSession()->IsA("vtkSMSessionClient");
  viewpoint.Cull = representation->CanCull() && onlyOneView;
  viewpoint.MayCast = representation->CanCast() && onlyOneView && !viewpoint.SendPatches;
  viewpoint.Layers = viewpoint.MayCast && representation->IsTranslucent();
  viewpoint.Peels = viewpoint.Layers ? std::max(renderer->GetMaximumNumberOfPeels(), 0) : 0;
  viewpoint.HasCamera = viewpoint.Cull || viewpoint.MayCast ||
                        (representation->DetailFollowsCamera() && invertible && fits);
  SymmetricRanks().Broadcast(viewpoint);
  return viewpoint;
}

} // namespace isosight
