/**
 * @class vtkSMIsoSightRepresentationProxy
 * @brief The client's side of the "Isosurface" representation.
 *
 * It keeps the slider and the list of isovalues in step, serves the Python module, and has an
 * isosight::ViewDriver watch the view that the display is in.
 */
#ifndef vtkSMIsoSightRepresentationProxy_h
#define vtkSMIsoSightRepresentationProxy_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkSMRepresentationProxy.h>

#include <memory>

#ifndef __VTK_WRAP__
namespace isosight {
class ViewDriver;
}
#endif

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkSMIsoSightRepresentationProxy
    : public vtkSMRepresentationProxy {
public:
  static vtkSMIsoSightRepresentationProxy *New();
  vtkTypeMacro(vtkSMIsoSightRepresentationProxy, vtkSMRepresentationProxy);
  vtkSMIsoSightRepresentationProxy(const vtkSMIsoSightRepresentationProxy &) = delete;
  void operator=(const vtkSMIsoSightRepresentationProxy &) = delete;

  /** Tells every process, and has the view update. It is not part of the saved state. */
  void ForceWholeMesh(bool force, bool savesGeometry = false);

  /** Whether the panel or a widget holds a value that is not yet applied. */
  bool IsPreviewing();

  /** Applies what a 3D widget's buttons or picking keys have set, which the panel never does. */
  void ApplyWidgets();

  void AddConsumer(vtkSMProperty *property, vtkSMProxy *proxy) override;
  void RemoveConsumer(vtkSMProperty *property, vtkSMProxy *proxy) override;
  void RemoveAllConsumers() override;

protected:
  vtkSMIsoSightRepresentationProxy();
  ~vtkSMIsoSightRepresentationProxy() override;

  void CreateVTKObjects() override;
  void SetPropertyModifiedFlag(const char *name, int flag) override;
  void UpdatePropertyInformationInternal(vtkSMProperty *property) override;

private:
  void FollowDrag();
  void UpdateIfSaved();

#ifndef __VTK_WRAP__
  std::unique_ptr<isosight::ViewDriver> Driver;
#endif
  bool Synchronizing = false;
  bool ShowsPreview = false;
};

#endif
