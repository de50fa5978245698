#include "vtkIsoSightPickMapper.h"

#include <vtkDataObject.h>
#include <vtkHardwareSelector.h>
#include <vtkObjectFactory.h>
#include <vtkRenderer.h>
#include <vtkShaderProgram.h>

#include <algorithm>
#include <array>

vtkStandardNewMacro(vtkIsoSightPickMapper);

vtkIsoSightPickMapper::vtkIsoSightPickMapper() {
  this->SetPointIdArrayName("vtkOriginalPointIds");
  this->SetCellIdArrayName("vtkOriginalCellIds");
  this->SetProcessIdArrayName("vtkProcessId");
  this->SetCompositeIdArrayName("vtkCompositeIndex");
}

void vtkIsoSightPickMapper::ReplaceShaderPositionVC(std::map<vtkShader::Type, vtkShader *> shaders,
                                                    vtkRenderer *renderer, vtkActor *actor) {
  vtkShader *vertices = shaders[vtkShader::Vertex];
  vtkShaderProgram::Substitute(vertices, "//VTK::Camera::Dec",
                               "//VTK::Camera::Dec\nuniform vec2 pickShift;");
  vtkShaderProgram::Substitute(
      vertices, "//VTK::PositionVC::Impl",
      "//VTK::PositionVC::Impl\ngl_Position.xy += pickShift * gl_Position.w;");
  this->Superclass::ReplaceShaderPositionVC(shaders, renderer, actor);
}

void vtkIsoSightPickMapper::SetCameraShaderParameters(vtkOpenGLHelper &primitives,
                                                      vtkRenderer *renderer, vtkActor *actor) {
  this->Superclass::SetCameraShaderParameters(primitives, renderer, actor);
  std::array<float, 2> shift{};
  if (renderer->GetSelector()->GetFieldAssociation() == vtkDataObject::FIELD_ASSOCIATION_CELLS)
    for (size_t axis = 0; axis < 2; ++axis)
      shift.at(axis) = 1 / static_cast<float>(renderer->GetSize()[axis]);
  primitives.Program->SetUniform2f("pickShift", shift.data());
}

// The superclass writes the ranks into the raw buffer, but the selector reads the other.
void vtkIsoSightPickMapper::ProcessSelectorPixelBuffers(vtkHardwareSelector *selector,
                                                        std::vector<unsigned int> &pixels,
                                                        vtkProp *prop) {
  this->Superclass::ProcessSelectorPixelBuffers(selector, pixels, prop);
  constexpr int pass = vtkHardwareSelector::PROCESS_PASS;
  const unsigned char *raw = selector->GetRawPixelBuffer(pass);
  unsigned char *processed = selector->GetPixelBuffer(pass);
  if (selector->GetCurrentPass() == pass && raw && processed)
    for (const unsigned int pixel : pixels)
      std::copy_n(raw + pixel, 3, processed + pixel);
}
