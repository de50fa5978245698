/**
 * @class vtkIsoSightMapper
 * @brief Draws scenes of patches, or an image of pixels, with VTK's own shaders.
 *
 * Its input is one stand-in triangle with the arrays that the patches have, from which the
 * superclass builds the shaders, lights and colour texture of any other surface. Only the draw call
 * is replaced, so that no triangle passes through VTK's loops. The program that the superclass
 * would have for strips is rewritten to shade fragments: see DeferredShaders.h.
 */
#ifndef vtkIsoSightMapper_h
#define vtkIsoSightMapper_h

#include "ColorMapping.h"
#include "DeferredBuffers.h"
#include "Diagnosis.h"
#include "DrawingTimer.h"
#include "Handle.h"
#include "ImageBuffers.h"
#include "PatchBuffers.h"
#include "Shared/Settings.h"
#include "vtkIsoSightPickMapper.h"

#include <vtkNew.h>
#include <vtkOpenGLPolyDataMapper.h>
#include <vtkWeakPointer.h>

#include <tuple>
#include <utility>

class vtkOpenGLRenderWindow;

class vtkIsoSightMapper : public vtkOpenGLPolyDataMapper {
public:
  static vtkIsoSightMapper *New();
  vtkTypeMacro(vtkIsoSightMapper, vtkOpenGLPolyDataMapper);
  vtkIsoSightMapper(const vtkIsoSightMapper &) = delete;
  void operator=(const vtkIsoSightMapper &) = delete;

  /** The scenes are borrowed. Scene i comes from rank firstRank + i. */
  void SetScenes(std::vector<const iso_scene *> scenes, int firstRank);

  /**
   * Borrows the engine of this process, and draws its image or its scene. A frame that the image
   * does not suit has the engine resolve the view again: for another camera, or as triangles.
   */
  void SetEngine(iso_engine *engine, int rank);

  /** Whether the last frame's shaders needed more than an image has, as for flat shading. */
  bool GetNeedsTriangles() const { return this->NeedsTriangles; }
  isosight::DrawingTimer &GetTimer() { return this->Timer; }

  /** Colours as that mapper would colour the whole mesh. */
  void CopyColoring(vtkMapper *from);

  /** Whether any patch may have less than full detail, which picking must know. */
  void SetMayBeCoarse(bool coarse) { this->MayBeCoarse = coarse; }
  void SetPickedIds(const isosight::PickedIds &ids) { this->Ids = ids; }

  /** It must be off wherever a hidden triangle can matter. */
  void SetCulling(isosight::TriangleCulling culling) { this->Culling = culling; }
  int64_t GetTrianglesRendered() const { return this->TrianglesRendered; }

  /** Why the last frame could not be drawn, or ISO_OK. The call clears it. */
  iso_status TakeFailure() { return std::exchange(this->Failure, ISO_OK); }

  /** Off on the client, where the ViewDriver reports what TakeFailure gives it. */
  void SetReportsFailures(bool reports) { this->ReportsFailures = reports; }

  /** The volume's bounds, which do not change as the surface refines. */
  void SetFixedBounds(const std::array<double, 6> &bounds) { this->FixedBounds = bounds; }
  using vtkOpenGLPolyDataMapper::GetBounds;
  double *GetBounds() override { return this->FixedBounds.data(); }

  void RenderPiece(vtkRenderer *renderer, vtkActor *actor) override;
  void RenderPieceDraw(vtkRenderer *renderer, vtkActor *actor) override;
  void ReleaseGraphicsResources(vtkWindow *window) override;
  void ProcessSelectorPixelBuffers(vtkHardwareSelector *selector, std::vector<unsigned int> &pixels,
                                   vtkProp *prop) override;

protected:
  vtkIsoSightMapper();
  ~vtkIsoSightMapper() override;

  void ReplaceShaderLight(std::map<vtkShader::Type, vtkShader *> shaders, vtkRenderer *renderer,
                          vtkActor *actor) override;
  void ReplaceShaderValues(std::map<vtkShader::Type, vtkShader *> shaders, vtkRenderer *renderer,
                           vtkActor *actor) override;

private:
  struct SceneBuffers {
    isosight::PatchBuffers Patches;
    isosight::DeferredBuffers Deferred;

    void Release() {
      this->Patches.Release();
      this->Deferred.Release();
    }
  };

  using FrameKind = std::tuple<int, int, bool>; // its width, height and translucency

  void UpdateStandIn();
  void NoteFailure(iso_status status);
  const iso_image *GetImage() const {
    return this->Engine ? iso_engine_image(this->Engine) : nullptr;
  }
  isosight::Coloring ColoringFor(const iso_scene *scene);
  std::optional<iso_camera> CameraForCulling(vtkRenderer *renderer, vtkActor *actor);
  vtkOpenGLHelper &FragmentProgram() { return this->Primitives[PrimitiveTriStrips]; }
  bool ReadyForFragments(vtkRenderer *renderer, vtkActor *actor);
  isosight::AttributeLocations ReadyForTriangles(const iso_scene *scene, vtkRenderer *renderer,
                                                 vtkActor *actor);
  void DrawScene(size_t number, const std::optional<iso_camera> &camera, vtkRenderer *renderer,
                 vtkActor *actor);
  bool DrawImage(vtkRenderer *renderer, vtkActor *actor);
  void DrawScenes(vtkRenderer *renderer, vtkActor *actor);
  void UpdatePickMesh(vtkRenderer *renderer, vtkActor *actor);
  void RenderForPicking(vtkRenderer *renderer, vtkActor *actor);

  std::vector<const iso_scene *> Scenes;
  iso_engine *Engine = nullptr;
  int FirstRank = 0;
  vtkWeakPointer<vtkOpenGLRenderWindow> Context;
  std::vector<SceneBuffers> Buffers;
  isosight::ImageBuffers Image;
  bool NeedsTriangles = false;
  FrameKind Overflowing; // whose image OpenGL could not hold
  isosight::DrawingTimer Timer;
  isosight::Handle<iso_sieve> Culler;
  isosight::TriangleCulling Culling = isosight::TriangleCulling::Off;
  bool ShadersDefer = false;
  int64_t TrianglesRendered = 0;
  std::array<double, 6> FixedBounds = {1, -1, 1, -1, 1, -1};
  bool ColorsByNormals = false;
  std::tuple<int, int> StandInFormat = {-1, 0}; // the type and components of its values
  isosight::ColorMapping Mapping;
  vtkNew<vtkIsoSightPickMapper> Picker;
  std::vector<uint64_t> PickedRevisions;
  iso_camera PickedCamera{}; // of an image
  iso_status Failure = ISO_OK;
  bool MayBeCoarse = false;
  isosight::PickedIds Ids;
  bool ReportsFailures = true;
  isosight::Reporter Messages;
};

#endif
