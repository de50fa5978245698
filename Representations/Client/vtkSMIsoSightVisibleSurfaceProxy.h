/**
 * @class vtkSMIsoSightVisibleSurfaceProxy
 * @brief Lets IsoSightVisibleSurface take its camera from the active view.
 */
#ifndef vtkSMIsoSightVisibleSurfaceProxy_h
#define vtkSMIsoSightVisibleSurfaceProxy_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMSourceProxy.h>

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkSMIsoSightVisibleSurfaceProxy : public vtkSMSourceProxy {
public:
  static vtkSMIsoSightVisibleSurfaceProxy *New();
  vtkTypeMacro(vtkSMIsoSightVisibleSurfaceProxy, vtkSMSourceProxy);
  vtkSMIsoSightVisibleSurfaceProxy(const vtkSMIsoSightVisibleSurfaceProxy &) = delete;
  void operator=(const vtkSMIsoSightVisibleSurfaceProxy &) = delete;

  /** Leaves alone the properties that were set after that time. */
  void CopyActiveCamera(vtkMTimeType keepAfter);

protected:
  vtkSMIsoSightVisibleSurfaceProxy();
  ~vtkSMIsoSightVisibleSurfaceProxy() override = default;
};

#endif
