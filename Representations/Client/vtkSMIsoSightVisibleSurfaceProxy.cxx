#include "vtkSMIsoSightVisibleSurfaceProxy.h"

#include <vtkCallbackCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxySelectionModel.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSessionProxyManager.h>

#include <array>
#include <cstring>
#include <vector>

namespace {

struct CameraProperty {
  const char *Name;
  const char *NameInView;
  std::vector<double> WithoutView; // for a new filter
};

} // namespace

vtkStandardNewMacro(vtkSMIsoSightVisibleSurfaceProxy);

vtkSMIsoSightVisibleSurfaceProxy::vtkSMIsoSightVisibleSurfaceProxy() {
  vtkNew<vtkCallbackCommand> onButton;
  onButton->SetCallback([](vtkObject *caller, unsigned long, void *, void *name) {
    if (name && std::strcmp(static_cast<const char *>(name), "UseViewCamera") == 0)
      vtkSMIsoSightVisibleSurfaceProxy::SafeDownCast(caller)->CopyActiveCamera(VTK_MTIME_MAX);
  });
  this->AddObserver(vtkCommand::UpdatePropertyEvent, onButton);
}

void vtkSMIsoSightVisibleSurfaceProxy::CopyActiveCamera(vtkMTimeType keepAfter) {
  vtkSMProxySelectionModel *views = this->GetSessionProxyManager()->GetSelectionModel("ActiveView");
  auto *view = views ? vtkSMRenderViewProxy::SafeDownCast(views->GetCurrentProxy()) : nullptr;
  if (view)
    view->SynchronizeCameraProperties();
  const std::array<CameraProperty, 7> properties = {{
      {"CameraPosition", "CameraPosition", {0, 0, 1}},
      {"CameraFocalPoint", "CameraFocalPoint", {0, 0, 0}},
      {"CameraViewUp", "CameraViewUp", {0, 1, 0}},
      {"CameraViewAngle", "CameraViewAngle", {30}},
      {"CameraParallelProjection", "CameraParallelProjection", {0}},
      {"CameraParallelScale", "CameraParallelScale", {1}},
      {"ImageSize", "ViewSize", {1024, 1024}},
  }};
  for (const CameraProperty &property : properties) {
    vtkSMProperty *own = this->GetProperty(property.Name);
    if (own->GetMTime() > keepAfter)
      continue;
    if (view)
      own->Copy(view->GetProperty(property.NameInView));
    else if (keepAfter != VTK_MTIME_MAX)
      for (unsigned int i = 0; i < property.WithoutView.size(); ++i)
        vtkSMPropertyHelper(own).Set(i, property.WithoutView[i]);
  }
  this->UpdateVTKObjects();
}
