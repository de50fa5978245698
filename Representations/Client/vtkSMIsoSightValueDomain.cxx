#include "vtkSMIsoSightValueDomain.h"

#include "ChosenArray.h"
#include "PipelineInput.h"
#include "Server/vtkPVIsoSightSuggestionInformation.h"

#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkObjectFactory.h>
#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkSMProperty.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>
#include <vtkSMVectorProperty.h>

namespace {

int ComponentOf(vtkPVArrayInformation *array, vtkSMProperty *selection) {
  const int component = vtkSMUncheckedPropertyHelper(selection).GetAsInt();
  return array->GetNumberOfComponents() == 1          ? 0
         : component < array->GetNumberOfComponents() ? component
                                                      : -1;
}

} // namespace

vtkStandardNewMacro(vtkSMIsoSightValueDomain);

std::optional<double> vtkSMIsoSightValueDomain::GetMissingValue() {
  return isosight::MissingValueOf(
      vtkSMUncheckedPropertyHelper(this->GetRequiredProperty("UseMissingValue")).GetAsInt() != 0,
      vtkSMUncheckedPropertyHelper(this->GetRequiredProperty("MissingValue")).GetAsDouble());
}

void vtkSMIsoSightValueDomain::AskServer(const isosight::ChosenArray &chosen,
                                         vtkPVIsoSightSuggestionInformation *answer) {
  answer->SetArray(
      static_cast<int>(chosen.Port), chosen.Information->GetName(), chosen.OnCells,
      ComponentOf(chosen.Information, this->GetRequiredProperty("ComponentSelection")));
  const std::optional<double> missing = this->GetMissingValue();
  answer->SetMissingValue(missing.has_value(), missing.value_or(0));
  chosen.Source->GatherInformation(answer);
}

void vtkSMIsoSightValueDomain::Update(vtkSMProperty * /*changed*/) {
  std::vector<vtkEntry> entries;
  const isosight::ChosenArray chosen = isosight::FindChosenArray(
      this->GetRequiredProperty("Input"), this->GetRequiredProperty("ArraySelection"));
  if (vtkPVArrayInformation *array = chosen.Information) {
    const int component = ComponentOf(array, this->GetRequiredProperty("ComponentSelection"));
    // A store's preview misses its extremes.
    vtkPVArrayInformation *full =
        std::string(chosen.Source->GetXMLName()) == "IsoSightReader"
            ? chosen.Source->GetDataInformation(chosen.Port)
                  ->GetArrayInformation(
                      isosight::RangeArrayName(array->GetName(), chosen.OnCells).c_str(),
                      vtkDataObject::FIELD)
            : nullptr;
    const double *range = full ? full->GetComponentFiniteRange(component + 1)
                               : array->GetComponentFiniteRange(component);
    vtkNew<vtkPVIsoSightSuggestionInformation> others;
    if (this->GetMissingValue()) {
      this->AskServer(chosen, others);
      range = others->GetRange();
    }
    if (range[0] <= range[1])
      entries.emplace_back(range[0], range[1]);
  }
  this->SetEntries(entries);
}

int vtkSMIsoSightValueDomain::SetDefaultValues(vtkSMProperty *property, bool unchecked) {
  // The slider follows the list, and must not undo what a script put there.
  if (!property->GetRepeatable())
    return 1;
  const isosight::ChosenArray chosen = isosight::FindChosenArray(
      this->GetRequiredProperty("Input"), this->GetRequiredProperty("ArraySelection"));
  if (!chosen.Information || this->GetNumberOfEntries() == 0)
    return 0;
  vtkNew<vtkPVIsoSightSuggestionInformation> suggestion;
  this->AskServer(chosen, suggestion);
  const double value = suggestion->GetWeight() > 0
                           ? suggestion->GetIsovalue()
                           : this->GetMinimum(0) / 2 + this->GetMaximum(0) / 2;
  vtkSMPropertyHelper helper(property);
  helper.SetUseUnchecked(unchecked);
  helper.Set(&value, 1);
  return 1;
}
