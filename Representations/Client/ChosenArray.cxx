#include "ChosenArray.h"

#include <vtkDataObject.h>
#include <vtkPVDataInformation.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

namespace isosight {

ChosenArray FindChosenArray(vtkSMProperty *input, vtkSMProperty *selection) {
  ChosenArray chosen;
  if (!input || !selection)
    return chosen;
  vtkSMUncheckedPropertyHelper connection(input);
  const vtkSMUncheckedPropertyHelper array(selection);
  if (connection.GetNumberOfElements() == 0 || array.GetNumberOfElements() < 5)
    return chosen;
  chosen.Source = vtkSMSourceProxy::SafeDownCast(connection.GetAsProxy());
  chosen.Port = connection.GetOutputPort();
  chosen.OnCells = array.GetInputArrayAssociation() == vtkDataObject::CELL;
  vtkPVDataInformation *data =
      chosen.Source ? chosen.Source->GetDataInformation(chosen.Port) : nullptr;
  if (data && array.GetInputArrayNameToProcess())
    chosen.Information =
        data->GetArrayInformation(array.GetInputArrayNameToProcess(),
                                  chosen.OnCells ? vtkDataObject::CELL : vtkDataObject::POINT);
  return chosen;
}

} // namespace isosight
