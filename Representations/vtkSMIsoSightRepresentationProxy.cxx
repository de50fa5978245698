#include "vtkSMIsoSightRepresentationProxy.h"

#include "ViewDriver.h"

#include <vtkClientServerStream.h>
#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMProperty.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <cmath>
#include <cstring>

vtkStandardNewMacro(vtkSMIsoSightRepresentationProxy);

vtkSMIsoSightRepresentationProxy::vtkSMIsoSightRepresentationProxy() = default;

vtkSMIsoSightRepresentationProxy::~vtkSMIsoSightRepresentationProxy() = default;

void vtkSMIsoSightRepresentationProxy::CreateVTKObjects() {
  if (this->ObjectsCreated)
    return;
  this->Superclass::CreateVTKObjects();
  this->GetProperty("IsoValue")
      ->AddObserver(vtkCommand::UncheckedPropertyModifiedEvent, this,
                    &vtkSMIsoSightRepresentationProxy::FollowSlider);
}

void vtkSMIsoSightRepresentationProxy::AddConsumer(vtkSMProperty *property, vtkSMProxy *proxy) {
  this->Superclass::AddConsumer(property, proxy);
  auto *view = vtkSMRenderViewProxy::SafeDownCast(proxy);
  if (view && !(this->Driver && this->Driver->Drives(view)))
    this->Driver = std::make_unique<isosight::ViewDriver>(this, view);
}

void vtkSMIsoSightRepresentationProxy::RemoveConsumer(vtkSMProperty *property, vtkSMProxy *proxy) {
  this->Superclass::RemoveConsumer(property, proxy);
  if (this->Driver && this->Driver->Drives(proxy))
    this->Driver.reset();
}

void vtkSMIsoSightRepresentationProxy::RemoveAllConsumers() {
  this->Superclass::RemoveAllConsumers();
  this->Driver.reset();
}

void vtkSMIsoSightRepresentationProxy::ForceWholeMesh(bool force) {
  // The interpreter does not pass a bool on.
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(this) << "SetForceWholeMesh" << int{force}
         << vtkClientServerStream::End;
  this->ExecuteStream(stream);
  this->MarkDirty(this);
}

// ParaView draws no slider for a list, so IsoValue stands for the first of IsoValues.
void vtkSMIsoSightRepresentationProxy::SetPropertyModifiedFlag(const char *name, int flag) {
  this->Superclass::SetPropertyModifiedFlag(name, flag);
  const bool fromSlider = std::strcmp(name, "IsoValue") == 0;
  if (!flag || this->Synchronizing || !(fromSlider || std::strcmp(name, "IsoValues") == 0) ||
      !this->GetProperty("IsoValue") || !this->GetProperty("IsoValues"))
    return;
  this->Synchronizing = true;
  vtkSMPropertyHelper slider(this, "IsoValue");
  vtkSMPropertyHelper list(this, "IsoValues");
  if (fromSlider)
    list.Set(0, slider.GetAsDouble());
  else if (list.GetNumberOfElements() > 0)
    slider.Set(list.GetAsDouble());
  this->Synchronizing = false;
}

bool vtkSMIsoSightRepresentationProxy::IsPreviewing() {
  const double applied = vtkSMPropertyHelper(this, "IsoValue").GetAsDouble();
  const double edited = vtkSMUncheckedPropertyHelper(this, "IsoValue").GetAsDouble();
  return edited != applied && !(std::isnan(edited) && std::isnan(applied));
}

// The panel applies the slider only when it is let go. Until then its value is unchecked.
void vtkSMIsoSightRepresentationProxy::FollowSlider() {
  const double dragged = vtkSMUncheckedPropertyHelper(this, "IsoValue").GetAsDouble();
  const bool differs = this->IsPreviewing();
  if (!(differs || this->ShowsPreview) || !this->Driver || !this->Driver->CanPreview())
    return;
  this->ShowsPreview = differs;
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(this) << "SetIsoValue" << 0 << dragged
         << vtkClientServerStream::End;
  this->ExecuteStream(stream);
  this->Driver->RenderSoon();
}

// Both information properties live on the client, so there is nothing to ask the server for.
void vtkSMIsoSightRepresentationProxy::UpdatePropertyInformationInternal(
    vtkSMProperty * /*property*/) {
  vtkSMPropertyHelper(this, "IsoStatistics")
      .Set(isosight::StatisticsAsJson(this->Driver ? this->Driver->GetStatistics()
                                                   : isosight::Statistics{})
               .c_str());
}
