#include "vtkSMIsoSightRadiusDomain.h"

#include <vtkBoundingBox.h>
#include <vtkObjectFactory.h>
#include <vtkPVDataInformation.h>
#include <vtkSMPropertyHelper.h>

#include <cmath>

vtkStandardNewMacro(vtkSMIsoSightRadiusDomain);

int vtkSMIsoSightRadiusDomain::SetDefaultValues(vtkSMProperty *property, bool unchecked) {
  vtkPVDataInformation *data = this->GetInputDataInformation("Input");
  const vtkBoundingBox box = data ? vtkBoundingBox(data->GetBounds()) : vtkBoundingBox();
  if (!box.IsValid() || !std::isfinite(box.GetDiagonalLength()))
    return 0;
  vtkSMPropertyHelper helper(property);
  helper.SetUseUnchecked(unchecked);
  helper.Set(box.GetDiagonalLength() / 10);
  return 1;
}
