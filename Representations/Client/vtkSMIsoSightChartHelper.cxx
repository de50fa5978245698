#include "vtkSMIsoSightChartHelper.h"

#include <vtkObjectFactory.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>

vtkStandardNewMacro(vtkSMIsoSightChartHelper);

void vtkSMIsoSightChartHelper::PostInitializeProxy(vtkSMProxy *proxy, vtkPVXMLElement * /*hint*/,
                                                   vtkMTimeType /*created*/) {
  vtkSMPropertyHelper(proxy, "XArrayName").Set("Isovalue");
  vtkSMPropertyHelper(proxy, "UseIndexForXAxis").Set(0);
  vtkSMPropertyHelper series(proxy, "SeriesVisibility");
  for (const char *hidden : {"Isovalue", "CrossedCells", "EulerCharacteristic"})
    series.SetStatus(hidden, 0);
  proxy->UpdateVTKObjects();
}
