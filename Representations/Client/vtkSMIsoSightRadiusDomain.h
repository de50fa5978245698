/**
 * @class vtkSMIsoSightRadiusDomain
 * @brief A radius that starts as a tenth of the input's diagonal.
 *
 * ParaView's own domain gives a negative length for an input that is empty or not yet updated.
 */
#ifndef vtkSMIsoSightRadiusDomain_h
#define vtkSMIsoSightRadiusDomain_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMDoubleRangeDomain.h>

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkSMIsoSightRadiusDomain : public vtkSMDoubleRangeDomain {
public:
  static vtkSMIsoSightRadiusDomain *New();
  vtkTypeMacro(vtkSMIsoSightRadiusDomain, vtkSMDoubleRangeDomain);
  vtkSMIsoSightRadiusDomain(const vtkSMIsoSightRadiusDomain &) = delete;
  void operator=(const vtkSMIsoSightRadiusDomain &) = delete;

  void Update(vtkSMProperty * /*changed*/) override {}
  int SetDefaultValues(vtkSMProperty *property, bool unchecked) override;

protected:
  vtkSMIsoSightRadiusDomain() = default;
  ~vtkSMIsoSightRadiusDomain() override = default;
};

#endif
