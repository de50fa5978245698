/**
 * @class vtkSMIsoSightWriterProxy
 * @brief Keeps a source that was only read in slabs from counting as up to date.
 */
#ifndef vtkSMIsoSightWriterProxy_h
#define vtkSMIsoSightWriterProxy_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMWriterProxy.h>

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkSMIsoSightWriterProxy : public vtkSMWriterProxy {
public:
  static vtkSMIsoSightWriterProxy *New();
  vtkTypeMacro(vtkSMIsoSightWriterProxy, vtkSMWriterProxy);
  vtkSMIsoSightWriterProxy(const vtkSMIsoSightWriterProxy &) = delete;
  void operator=(const vtkSMIsoSightWriterProxy &) = delete;

protected:
  vtkSMIsoSightWriterProxy() = default;
  ~vtkSMIsoSightWriterProxy() override = default;

  void PostUpdateData(bool /*usingCache*/) override {}
};

#endif
