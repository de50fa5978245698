/**
 * @class vtkSMIsoSightChartHelper
 * @brief Starts the chart of an IsoSightSpectrum with the isovalue along x.
 */
#ifndef vtkSMIsoSightChartHelper_h
#define vtkSMIsoSightChartHelper_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMProxyInitializationHelper.h>

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkSMIsoSightChartHelper
    : public vtkSMProxyInitializationHelper {
public:
  static vtkSMIsoSightChartHelper *New();
  vtkTypeMacro(vtkSMIsoSightChartHelper, vtkSMProxyInitializationHelper);
  vtkSMIsoSightChartHelper(const vtkSMIsoSightChartHelper &) = delete;
  void operator=(const vtkSMIsoSightChartHelper &) = delete;

  void PostInitializeProxy(vtkSMProxy *proxy, vtkPVXMLElement *hint, vtkMTimeType created) override;

protected:
  vtkSMIsoSightChartHelper() = default;
  ~vtkSMIsoSightChartHelper() override = default;
};

#endif
