/**
 * @class vtkIsoSightPickMapper
 * @brief Draws a mesh from isosight::BuildPickMesh for ParaView's selections.
 *
 * To pick a point, ParaView selects the cell at a pixel's centre, and intersects it with the ray
 * through the pixel's corner. That ray often misses a small cell, and the point is then nonsense.
 * So this mapper draws cells half a pixel off, where the ray will find them. A triangle of less
 * than full detail spans many cells, so there it names each pixel's own.
 */
#ifndef vtkIsoSightPickMapper_h
#define vtkIsoSightPickMapper_h

#include "PickMesh.h"

#include <vtkOpenGLPolyDataMapper.h>

class vtkIsoSightPickMapper : public vtkOpenGLPolyDataMapper {
public:
  static vtkIsoSightPickMapper *New();
  vtkTypeMacro(vtkIsoSightPickMapper, vtkOpenGLPolyDataMapper);
  vtkIsoSightPickMapper(const vtkIsoSightPickMapper &) = delete;
  void operator=(const vtkIsoSightPickMapper &) = delete;

  /** The scenes that the input was built from, if they may have less than full detail. Else none.
   */
  void SetCoarseScenes(const std::vector<const iso_scene *> &scenes,
                       const isosight::PickedIds &ids) {
    this->Ids = ids;
    this->CoarseScenes = scenes;
  }

  /** How far the present selection moves what it draws, in clip coordinates. */
  static std::array<float, 2> ShiftFor(vtkRenderer *renderer);

  void ProcessSelectorPixelBuffers(vtkHardwareSelector *selector, std::vector<unsigned int> &pixels,
                                   vtkProp *prop) override;

protected:
  vtkIsoSightPickMapper();
  ~vtkIsoSightPickMapper() override = default;

  void ReplaceShaderPositionVC(std::map<vtkShader::Type, vtkShader *> shaders,
                               vtkRenderer *renderer, vtkActor *actor) override;
  void SetCameraShaderParameters(vtkOpenGLHelper &primitives, vtkRenderer *renderer,
                                 vtkActor *actor) override;

private:
  void NameCellsOfPixels(vtkHardwareSelector *selector, const std::vector<unsigned int> &pixels,
                         vtkProp *prop);

  std::vector<const iso_scene *> CoarseScenes;
  isosight::PickedIds Ids;
};

#endif
