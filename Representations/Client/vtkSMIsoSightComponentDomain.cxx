#include "vtkSMIsoSightComponentDomain.h"

#include "ChosenArray.h"

#include <vtkObjectFactory.h>
#include <vtkPVArrayInformation.h>
#include <vtkSMPropertyHelper.h>

vtkStandardNewMacro(vtkSMIsoSightComponentDomain);

void vtkSMIsoSightComponentDomain::Update(vtkSMProperty * /*changed*/) {
  vtkPVArrayInformation *array =
      isosight::FindChosenArray(this->GetRequiredProperty("Input"),
                                this->GetRequiredProperty("ArraySelection"))
          .Information;
  const DeferDomainModifiedEvents together(this);
  this->RemoveAllEntries();
  this->AddEntry("Magnitude", -1);
  const int components = array ? array->GetNumberOfComponents() : 0;
  for (int component = 0; components > 1 && component < components; ++component)
    this->AddEntry(array->GetComponentName(component), component);
}

int vtkSMIsoSightComponentDomain::SetDefaultValues(vtkSMProperty *property, bool unchecked) {
  vtkSMPropertyHelper helper(property);
  helper.SetUseUnchecked(unchecked);
  helper.Set(-1);
  return 1;
}
