/**
 * @class vtkSMIsoSightValueDomain
 * @brief The finite range of the chosen component, with a default from its histogram.
 */
#ifndef vtkSMIsoSightValueDomain_h
#define vtkSMIsoSightValueDomain_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMArrayRangeDomain.h>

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
};

#endif
