#include "vtkIsoSightPickMapper.h"

#include "Projection.h"

#include <vtkActor.h>
#include <vtkCellData.h>
#include <vtkHardwareSelector.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>
#include <vtkOpenGLCellToVTKCellMap.h>
#include <vtkPolyData.h>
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
  primitives.Program->SetUniform2f("pickShift", ShiftFor(renderer).data());
}

std::array<float, 2> vtkIsoSightPickMapper::ShiftFor(vtkRenderer *renderer) {
  std::array<float, 2> shift{};
  if (renderer->GetSelector()->GetFieldAssociation() == vtkDataObject::FIELD_ASSOCIATION_CELLS)
    for (size_t axis = 0; axis < 2; ++axis)
      shift.at(axis) = 1 / static_cast<float>(renderer->GetSize()[axis]);
  return shift;
}

void vtkIsoSightPickMapper::NameCellsOfPixels(vtkHardwareSelector *selector,
                                              const std::vector<unsigned int> &pixels,
                                              vtkProp *prop) {
  const bool isHigh = selector->GetCurrentPass() == vtkHardwareSelector::CELL_ID_HIGH24;
  const unsigned char *low = selector->GetRawPixelBuffer(vtkHardwareSelector::CELL_ID_LOW24);
  const unsigned char *high = selector->GetRawPixelBuffer(vtkHardwareSelector::CELL_ID_HIGH24);
  unsigned char *named = selector->GetPixelBuffer(selector->GetCurrentPass());
  if (!low || !named)
    return;
  vtkRenderer *renderer = selector->GetRenderer();
  vtkNew<vtkMatrix4x4> toData;
  vtkMatrix4x4::Multiply4x4(
      isosight::WorldToClip(renderer->GetActiveCamera(), renderer->GetTiledAspectRatio()).data(),
      vtkActor::SafeDownCast(prop)->GetMatrix()->GetData(), toData->GetData());
  toData->Invert();
  vtkPolyData *mesh = this->GetInput();
  vtkDataArray *tags = mesh->GetCellData()->GetArray(this->GetCompositeIdArrayName());
  const auto *points = static_cast<double *>(mesh->GetPoints()->GetData()->GetVoidPointer(0));
  const auto *corners =
      static_cast<int64_t *>(mesh->GetPolys()->GetConnectivityArray()->GetVoidPointer(0));
  const unsigned int *area = selector->GetArea();
  const unsigned int width = area[2] - area[0] + 1;
  const std::array<int, 2> size = {renderer->GetSize()[0], renderer->GetSize()[1]};

  for (const unsigned int pixel : pixels) {
    const int64_t drawn = low[pixel] | low[pixel + 1] << 8 | low[pixel + 2] << 16 |
                          (high ? int64_t{high[pixel]} << 24 : 0);
    if (drawn >= static_cast<int64_t>(this->CellCellMap->GetSize()))
      continue;
    // OpenGL counts the triangles that it was given, and VTK leaves out those with no area.
    const int64_t id = this->CellCellMap->ConvertOpenGLCellIdToVTKCellId(false, drawn);
    std::array<double, 9> triangle{};
    for (size_t k = 0; k < 3; ++k)
      std::copy_n(points + 3 * corners[3 * id + static_cast<int64_t>(k)], 3, &triangle.at(3 * k));
    const unsigned int x = area[0] + pixel / 3 % width;
    const unsigned int y = area[1] + pixel / 3 / width;
    std::array<double, 6> line{};
    for (size_t end = 0; end < 2; ++end) {
      std::array<double, 4> at = {2.0 * x / size[0] - 1, 2.0 * y / size[1] - 1, end ? 1.0 : -1.0,
                                  1};
      toData->MultiplyPoint(at.data(), at.data());
      for (size_t axis = 0; axis < 3; ++axis)
        line.at(3 * end + axis) = at.at(axis) / at[3];
    }
    size_t scene = 0;
    for (int64_t rest = id; scene + 1 < this->CoarseScenes.size() &&
                            (rest -= iso_scene_drawn_triangles(this->CoarseScenes[scene])) >= 0;)
      ++scene;
    int64_t cell = iso_scene_cell_on_line(this->CoarseScenes[scene],
                                          static_cast<uint32_t>(tags->GetTuple1(id)),
                                          triangle.data(), line.data());
    this->Ids.Translate(true, &cell, cell >= 0);
    for (unsigned int byte = 0; cell >= 0 && byte < 3; ++byte)
      named[pixel + byte] = static_cast<unsigned char>(cell >> (8 * byte + (isHigh ? 24 : 0)));
  }
}

// The superclass writes the ranks into the raw buffer, but the selector reads the other.
void vtkIsoSightPickMapper::ProcessSelectorPixelBuffers(vtkHardwareSelector *selector,
                                                        std::vector<unsigned int> &pixels,
                                                        vtkProp *prop) {
  this->Superclass::ProcessSelectorPixelBuffers(selector, pixels, prop);
  const int current = selector->GetCurrentPass();
  if (!this->CoarseScenes.empty() &&
      selector->GetFieldAssociation() == vtkDataObject::FIELD_ASSOCIATION_CELLS &&
      (current == vtkHardwareSelector::CELL_ID_LOW24 ||
       current == vtkHardwareSelector::CELL_ID_HIGH24))
    this->NameCellsOfPixels(selector, pixels, prop);
  constexpr int pass = vtkHardwareSelector::PROCESS_PASS;
  const unsigned char *raw = selector->GetRawPixelBuffer(pass);
  unsigned char *processed = selector->GetPixelBuffer(pass);
  if (current == pass && raw && processed)
    for (const unsigned int pixel : pixels)
      std::copy_n(raw + pixel, 3, processed + pixel);
}
