/**
 * @class vtkIsoSightPickMapper
 * @brief Draws a mesh from isosight::BuildPickMesh for ParaView's selections.
 *
 * To pick a point, ParaView selects the cell at a pixel's centre, and intersects it with the ray
 * through the pixel's corner. That ray often misses a small cell, and the point is then nonsense.
 * So this mapper draws cells half a pixel off, where the ray will find them.
 */
#ifndef vtkIsoSightPickMapper_h
#define vtkIsoSightPickMapper_h

#include <vtkOpenGLPolyDataMapper.h>

class vtkIsoSightPickMapper : public vtkOpenGLPolyDataMapper {
public:
  static vtkIsoSightPickMapper *New();
  vtkTypeMacro(vtkIsoSightPickMapper, vtkOpenGLPolyDataMapper);
  vtkIsoSightPickMapper(const vtkIsoSightPickMapper &) = delete;
  void operator=(const vtkIsoSightPickMapper &) = delete;

  void ProcessSelectorPixelBuffers(vtkHardwareSelector *selector, std::vector<unsigned int> &pixels,
                                   vtkProp *prop) override;

protected:
  vtkIsoSightPickMapper();
  ~vtkIsoSightPickMapper() override = default;

  void ReplaceShaderPositionVC(std::map<vtkShader::Type, vtkShader *> shaders,
                               vtkRenderer *renderer, vtkActor *actor) override;
  void SetCameraShaderParameters(vtkOpenGLHelper &primitives, vtkRenderer *renderer,
                                 vtkActor *actor) override;
};

#endif
