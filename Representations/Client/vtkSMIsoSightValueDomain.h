/**
 * @class vtkSMIsoSightValueDomain
 * @brief The finite range of the chosen component without its missing value, with a default from
 * its histogram.
 */
#ifndef vtkSMIsoSightValueDomain_h
#define vtkSMIsoSightValueDomain_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMArrayRangeDomain.h>

#ifndef __VTK_WRAP__
#include <optional>

namespace isosight {
struct ChosenArray;
}
#endif
class vtkPVIsoSightSuggestionInformation;

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkSMIsoSightValueDomain : public vtkSMArrayRangeDomain {
public:
  static vtkSMIsoSightValueDomain *New();
  vtkTypeMacro(vtkSMIsoSightValueDomain, vtkSMArrayRangeDomain);
  vtkSMIsoSightValueDomain(const vtkSMIsoSightValueDomain &) = delete;
  void operator=(const vtkSMIsoSightValueDomain &) = delete;

  void Update(vtkSMProperty *changed) override;
  int SetDefaultValues(vtkSMProperty *property, bool unchecked) override;

protected:
  vtkSMIsoSightValueDomain() = default;
  ~vtkSMIsoSightValueDomain() override = default;

#ifndef __VTK_WRAP__
private:
  std::optional<double> GetMissingValue();
  void AskServer(const isosight::ChosenArray &chosen, vtkPVIsoSightSuggestionInformation *answer);
#endif
};

#endif
