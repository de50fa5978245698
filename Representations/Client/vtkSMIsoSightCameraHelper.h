/**
 * @class vtkSMIsoSightCameraHelper
 * @brief Starts a new IsoSightVisibleSurface with the active view's camera.
 */
#ifndef vtkSMIsoSightCameraHelper_h
#define vtkSMIsoSightCameraHelper_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMProxyInitializationHelper.h>

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkSMIsoSightCameraHelper
    : public vtkSMProxyInitializationHelper {
public:
  static vtkSMIsoSightCameraHelper *New();
  vtkTypeMacro(vtkSMIsoSightCameraHelper, vtkSMProxyInitializationHelper);
  vtkSMIsoSightCameraHelper(const vtkSMIsoSightCameraHelper &) = delete;
  void operator=(const vtkSMIsoSightCameraHelper &) = delete;

  void PostInitializeProxy(vtkSMProxy *proxy, vtkPVXMLElement *hint, vtkMTimeType created) override;

protected:
  vtkSMIsoSightCameraHelper() = default;
  ~vtkSMIsoSightCameraHelper() override = default;
};

#endif
