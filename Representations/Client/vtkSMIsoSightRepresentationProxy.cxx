#include "vtkSMIsoSightRepresentationProxy.h"

#include "Shared/Settings.h"
#include "ViewDriver.h"
#include "ViewNeeds.h"

#include <vtkClientServerStream.h>
#include <vtkCommand.h>
#include <vtkObjectFactory.h>
#include <vtkSMProperty.h>
#include <vtkSMRenderViewProxy.h>
#include <vtkSMUncheckedPropertyHelper.h>

#include <cstring>

namespace {

// The panel applies these only when the mouse lets go. Until then their values are unchecked.
constexpr std::array<const char *, 5> Dragged = {"IsoValue", "IsoFocusPoint", "IsoFocusRadius",
                                                 "IsoClipOrigin", "IsoClipNormal"};

} // namespace

vtkStandardNewMacro(vtkSMIsoSightRepresentationProxy);

vtkSMIsoSightRepresentationProxy::vtkSMIsoSightRepresentationProxy() = default;

vtkSMIsoSightRepresentationProxy::~vtkSMIsoSightRepresentationProxy() = default;

void vtkSMIsoSightRepresentationProxy::CreateVTKObjects() {
  if (this->ObjectsCreated)
    return;
  this->Superclass::CreateVTKObjects();
  for (const char *name : Dragged)
    this->GetProperty(name)->AddObserver(vtkCommand::UncheckedPropertyModifiedEvent, this,
                                         &vtkSMIsoSightRepresentationProxy::FollowDrag);
}

void vtkSMIsoSightRepresentationProxy::AddConsumer(vtkSMProperty *property, vtkSMProxy *proxy) {
  this->Superclass::AddConsumer(property, proxy);
  auto *view = vtkSMRenderViewProxy::SafeDownCast(proxy);
  if (view && !(this->Driver && this->Driver->Drives(view)))
    this->Driver = std::make_unique<isosight::ViewDriver>(this, view);
  // Save Geometry's writer takes the display's geometry before anything renders.
  this->UpdateIfSaved();
  // ParaView 6.1 writes each frame before it updates the views, and so would write the one before.
  if (isosight::SavesGeometry(proxy))
    proxy->GetProperty("WriteTime")
        ->AddObserver(vtkCommand::ModifiedEvent, this,
                      &vtkSMIsoSightRepresentationProxy::UpdateIfSaved);
}

void vtkSMIsoSightRepresentationProxy::UpdateIfSaved() {
  if (this->Driver && isosight::IsBeingSaved(this))
    this->Driver->OnGeometryWanted();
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

void vtkSMIsoSightRepresentationProxy::ForceWholeMesh(bool force, bool savesGeometry) {
  // The interpreter does not pass a bool on.
  vtkClientServerStream stream;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(this) << "SetForceWholeMesh" << int{force}
         << vtkClientServerStream::End;
  stream << vtkClientServerStream::Invoke << VTKOBJECT(this) << "SetSavesGeometry"
         << int{savesGeometry} << vtkClientServerStream::End;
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
  return std::any_of(Dragged.begin(), Dragged.end(), [this](const char *name) {
    return !isosight::SameBits(vtkSMPropertyHelper(this, name).GetDoubleArray(),
                               vtkSMUncheckedPropertyHelper(this, name).GetDoubleArray());
  });
}

void vtkSMIsoSightRepresentationProxy::ApplyWidgets() {
  for (const char *name : Dragged) {
    const std::vector<double> shown = vtkSMUncheckedPropertyHelper(this, name).GetDoubleArray();
    vtkSMPropertyHelper applied(this, name);
    if (name == Dragged.front() || isosight::SameBits(shown, applied.GetDoubleArray()))
      continue;
    applied.Set(shown.data(), static_cast<unsigned int>(shown.size()));
    this->UpdateProperty(name);
  }
}

void vtkSMIsoSightRepresentationProxy::FollowDrag() {
  const bool differs = this->IsPreviewing();
  if (!(differs || this->ShowsPreview) || !this->Driver || !this->Driver->CanPreview())
    return;
  this->ShowsPreview = differs;
  vtkClientServerStream stream;
  for (const char *name : Dragged) {
    stream << vtkClientServerStream::Invoke << VTKOBJECT(this) << (std::string("Set") + name);
    if (name == Dragged.front())
      stream << 0;
    for (const double value : vtkSMUncheckedPropertyHelper(this, name).GetDoubleArray())
      stream << value;
    stream << vtkClientServerStream::End;
  }
  this->ExecuteStream(stream);
  this->Driver->OnValueDragged();
}

// Both information properties live on the client, so there is nothing to ask the server for.
void vtkSMIsoSightRepresentationProxy::UpdatePropertyInformationInternal(vtkSMProperty *property) {
  if (this->Driver && property && property == this->GetProperty("IsoStep"))
    this->Driver->StepAndDraw();
  vtkSMPropertyHelper(this, "IsoStatistics")
      .Set(isosight::StatisticsAsJson(this->Driver ? this->Driver->GetStatistics()
                                                   : isosight::Statistics{})
               .c_str());
}
