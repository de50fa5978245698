/**
 * @class vtkSMIsoSightComponentDomain
 * @brief The magnitude, as -1, and the components of the chosen array.
 *
 * ParaView's own domain numbers the magnitude after the components, so that its meaning changes
 * with the array.
 */
#ifndef vtkSMIsoSightComponentDomain_h
#define vtkSMIsoSightComponentDomain_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMEnumerationDomain.h>

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkSMIsoSightComponentDomain
    : public vtkSMEnumerationDomain {
public:
  static vtkSMIsoSightComponentDomain *New();
  vtkTypeMacro(vtkSMIsoSightComponentDomain, vtkSMEnumerationDomain);
  vtkSMIsoSightComponentDomain(const vtkSMIsoSightComponentDomain &) = delete;
  void operator=(const vtkSMIsoSightComponentDomain &) = delete;

  void Update(vtkSMProperty *changed) override;
  int SetDefaultValues(vtkSMProperty *property, bool unchecked) override;

protected:
  vtkSMIsoSightComponentDomain() = default;
  ~vtkSMIsoSightComponentDomain() override = default;
};

#endif
