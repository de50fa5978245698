#include "vtkSMIsoSightVisibleSurfaceProxy.h"

#include <vtkCallbackCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMProperty.h>
#include <vtkSMProxySelectionModel.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMSessionProxyManager.h>

#include <cstring>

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
  if (!view)
    return;
  view->SynchronizeCameraProperties();
  for (const char *name : {"CameraPosition", "CameraFocalPoint", "CameraViewUp", "CameraViewAngle",
                           "CameraParallelProjection", "CameraParallelScale", "ImageSize"}) {
    vtkSMProperty *own = this->GetProperty(name);
    if (own->GetMTime() <= keepAfter)
      own->Copy(view->GetProperty(std::strcmp(name, "ImageSize") == 0 ? "ViewSize" : name));
  }
  this->UpdateVTKObjects();
}
