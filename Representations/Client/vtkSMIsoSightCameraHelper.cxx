#include "vtkSMIsoSightCameraHelper.h"

#include "vtkSMIsoSightVisibleSurfaceProxy.h"

#include <vtkObjectFactory.h>

vtkStandardNewMacro(vtkSMIsoSightCameraHelper);

void vtkSMIsoSightCameraHelper::PostInitializeProxy(vtkSMProxy *proxy, vtkPVXMLElement * /*hint*/,
                                                    vtkMTimeType created) {
  if (auto *filter = vtkSMIsoSightVisibleSurfaceProxy::SafeDownCast(proxy))
    filter->CopyActiveCamera(created);
}
