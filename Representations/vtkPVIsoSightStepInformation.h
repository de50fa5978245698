/**
 * @class vtkPVIsoSightStepInformation
 * @brief One step of refinement on every rank, in one round trip.
 *
 * Gathering it from a vtkIsoSightRepresentation carries the request out and the ranks' counts and
 * patches back, all through ParaView's own connection. Unlike ParaView's streaming, it involves one
 * representation only, and takes the camera along.
 */
#ifndef vtkPVIsoSightStepInformation_h
#define vtkPVIsoSightStepInformation_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkPVInformation.h>

#include <memory>

#ifndef __VTK_WRAP__
namespace isosight {
struct StepRequest;
struct StepResult;
} // namespace isosight
#endif

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkPVIsoSightStepInformation : public vtkPVInformation {
public:
  static vtkPVIsoSightStepInformation *New();
  vtkTypeMacro(vtkPVIsoSightStepInformation, vtkPVInformation);
  vtkPVIsoSightStepInformation(const vtkPVIsoSightStepInformation &) = delete;
  void operator=(const vtkPVIsoSightStepInformation &) = delete;

#ifndef __VTK_WRAP__
  isosight::StepRequest &GetRequest() {
    return *this->Request;
  }
  isosight::StepResult &GetResult() {
    return *this->Result;
  }
#endif

  void CopyParametersToStream(vtkMultiProcessStream &stream) override;
  void CopyParametersFromStream(vtkMultiProcessStream &stream) override;
  void CopyFromObject(vtkObject *object) override;
  void AddInformation(vtkPVInformation *other) override;
  void CopyToStream(vtkClientServerStream *stream) override;
  void CopyFromStream(const vtkClientServerStream *stream) override;

protected:
  vtkPVIsoSightStepInformation();
  ~vtkPVIsoSightStepInformation() override;

private:
#ifndef __VTK_WRAP__
  std::unique_ptr<isosight::StepRequest> Request;
  std::unique_ptr<isosight::StepResult> Result;
#endif
};

#endif
