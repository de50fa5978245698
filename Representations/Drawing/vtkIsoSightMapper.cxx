#include "vtkIsoSightMapper.h"

#include "DeferredShaders.h"
#include "DepthPeeling.h"
#include "Handle.h"
#include "PickMesh.h"
#include "Versions.h"
#include "Volume.h"

#include <isosight/pixels.h>

#include <vtkCellArray.h>
#include <vtkFloatArray.h>
#include <vtkInformation.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>
#include <vtkOpenGLCamera.h>
#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLVertexArrayObject.h>
#include <vtkOpenGLVertexBufferObject.h>
#include <vtkPointData.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkScalarsToColors.h>
#include <vtkShaderProgram.h>

#include <cstring>
#include <string_view>

using isosight::TriangleCulling;
using isosight::ValuesName;

namespace {

// With fewer triangles, culling's own depth buffer costs more than it can save.
constexpr int64_t MostPixelsForTriangle = 16;

bool RendersInSoftware() {
  const auto *text = reinterpret_cast<const char *>(glGetString(GL_RENDERER));
  const std::string_view name = text ? text : "";
  return name.find("llvmpipe") != std::string_view::npos ||
         name.find("softpipe") != std::string_view::npos ||
         name.find("SWR") != std::string_view::npos;
}

// VTK does that in the vertex shader, which fragments do not pass through.
bool TransformsTextures(vtkActor *actor) {
  vtkInformation *keys = actor->GetPropertyKeys();
  const double *matrix = keys ? keys->Get(isosight::TextureTransformKey()) : nullptr;
  return matrix && !std::equal(matrix, matrix + 16, vtkNew<vtkMatrix4x4>()->GetData());
}

// As the shaders take them, transposed.
struct CameraMatrices {
  vtkMatrix4x4 *WorldToView;
  vtkMatrix3x3 *OfNormals;
  vtkMatrix4x4 *ViewToClip;
  vtkMatrix4x4 *WorldToClip;
};

CameraMatrices MatricesOf(vtkRenderer *renderer) {
  CameraMatrices of{};
  vtkOpenGLCamera::SafeDownCast(renderer->GetActiveCamera())
      ->GetKeyMatrices(renderer, of.WorldToView, of.OfNormals, of.ViewToClip, of.WorldToClip);
  return of;
}

// From what the shaders and OpenGL have now, whichever eye, tile or pass this is.
iso_camera CameraOfFrame(vtkRenderer *renderer, vtkActor *actor) {
  std::array<GLint, 4> viewport{};
  glGetIntegerv(GL_VIEWPORT, viewport.data());
  std::array<double, 16> worldToClip{};
  vtkMatrix4x4::Transpose(MatricesOf(renderer).WorldToClip->GetData(), worldToClip.data());
  iso_camera camera{{}, viewport[2], viewport[3]};
  vtkMatrix4x4::Multiply4x4(worldToClip.data(), actor->GetMatrix()->GetData(),
                            camera.world_to_clip);
  return camera;
}

} // namespace

vtkStandardNewMacro(vtkIsoSightMapper);

vtkIsoSightMapper::vtkIsoSightMapper() {
  // The stand-in lies off the origin, which makes the superclass apply VBOShiftScale.
  this->ShiftScaleMethod = vtkOpenGLVertexBufferObject::AUTO_SHIFT;
  for (vtkMapper *mapper : std::array<vtkMapper *, 2>{this, this->Mapping.GetMapper()}) {
    mapper->SetScalarModeToUsePointFieldData();
    mapper->SelectColorArray(ValuesName);
    mapper->UseLookupTableScalarRangeOn();
    mapper->SetColorModeToMapScalars();
  }
  this->UpdateStandIn();
}

// The superclass's destructor would no longer reach our ReleaseGraphicsResources.
vtkIsoSightMapper::~vtkIsoSightMapper() {
  this->vtkIsoSightMapper::ReleaseGraphicsResources(nullptr);
}

void vtkIsoSightMapper::SetScenes(std::vector<const iso_scene *> scenes, int firstRank) {
  this->Scenes = std::move(scenes);
  this->Engine = nullptr;
  this->FirstRank = firstRank;
  this->UpdateStandIn();
}

void vtkIsoSightMapper::SetEngine(iso_engine *engine, int rank) {
  this->SetScenes({iso_engine_scene(engine)}, rank);
  this->Engine = engine;
}

void vtkIsoSightMapper::CopyColoring(vtkMapper *from) {
  const bool byCells = from->GetScalarMode() == VTK_SCALAR_MODE_USE_CELL_FIELD_DATA;
  const bool byNormals = from->GetScalarVisibility() && !byCells &&
                         std::strcmp(from->GetArrayName(), isosight::NormalsName) == 0;
  if (byNormals != this->ColorsByNormals)
    this->Modified();
  this->ColorsByNormals = byNormals;
  for (vtkMapper *mapper : std::array<vtkMapper *, 2>{this, this->Mapping.GetMapper()}) {
    mapper->SetScalarVisibility(from->GetScalarVisibility());
    mapper->SetLookupTable(from->GetLookupTable());
    mapper->SetInterpolateScalarsBeforeMapping(from->GetInterpolateScalarsBeforeMapping() &&
                                               !byCells);
  }
  this->UpdateStandIn();
}

void vtkIsoSightMapper::UpdateStandIn() {
  std::tuple<int, int> format = {VTK_FLOAT, this->ColorsByNormals ? 3 : 0};
  for (const iso_scene *scene : this->Scenes) {
    const iso_scene_format *own = iso_scene_get_format(scene);
    if (std::get<1>(format) == 0)
      format = {isosight::VTKTypeOf(own->value_type), own->value_components};
  }
  if (format == this->StandInFormat)
    return;
  this->StandInFormat = format;

  vtkNew<vtkPoints> points;
  vtkNew<vtkFloatArray> normals;
  normals->SetNumberOfComponents(3);
  for (int corner = 0; corner < 3; ++corner) {
    points->InsertNextPoint(1 + (corner == 1), 1 + (corner == 2), 1);
    normals->InsertNextTuple3(0, 0, 1);
  }
  vtkNew<vtkCellArray> triangle;
  triangle->InsertNextCell({0, 1, 2});
  vtkNew<vtkPolyData> standIn;
  standIn->SetPoints(points);
  standIn->SetPolys(triangle);
  standIn->GetPointData()->SetNormals(normals);
  if (const int components = std::get<1>(format)) {
    const auto values = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(std::get<0>(format)));
    values->SetName(ValuesName);
    values->SetNumberOfComponents(components);
    values->SetNumberOfTuples(3);
    values->Fill(0);
    standIn->GetPointData()->AddArray(values);
  }
  this->SetInputData(standIn);
}

void vtkIsoSightMapper::RenderPiece(vtkRenderer *renderer, vtkActor *actor) {
  const iso_status status = isosight::Attempt([&] {
    this->UpdateStandIn();
    if (renderer->GetSelector())
      this->RenderForPicking(renderer, actor);
    else
      this->Superclass::RenderPiece(renderer, actor);
  });
  if (status != ISO_OK)
    this->NoteFailure(status);
}

// VTK works out every light's highlight even when it is then multiplied by zero, which is most of a
// software renderer's work for a triangle.
void vtkIsoSightMapper::ReplaceShaderLight(std::map<vtkShader::Type, vtkShader *> shaders,
                                           vtkRenderer *renderer, vtkActor *actor) {
  this->Superclass::ReplaceShaderLight(shaders, renderer, actor);
  if (actor->GetProperty()->GetSpecular() == 0 && !actor->GetBackfaceProperty())
    vtkShaderProgram::Substitute(shaders[vtkShader::Fragment],
                                 "specular = specular * specularColor;", "specular = vec3(0.0);");
}

void vtkIsoSightMapper::ReplaceShaderValues(std::map<vtkShader::Type, vtkShader *> shaders,
                                            vtkRenderer *renderer, vtkActor *actor) {
  this->Superclass::ReplaceShaderValues(shaders, renderer, actor);
  if (this->LastBoundBO == &this->FragmentProgram())
    this->ShadersDefer =
        isosight::MakeDeferred(shaders, actor->IsRenderingTranslucentPolygonalGeometry());
}

void vtkIsoSightMapper::NoteFailure(iso_status status) {
  this->Failure = status;
  if (this->ReportsFailures)
    this->Messages.Report(this, isosight::Diagnose(status));
}

void vtkIsoSightMapper::RenderPieceDraw(vtkRenderer *renderer, vtkActor *actor) {
  const iso_status status =
      isosight::Attempt([&] { this->Timer.Time([&] { this->DrawScenes(renderer, actor); }); });
  this->NoteFailure(status);
  if (status == ISO_OK)
    return;
  for (SceneBuffers &buffers : this->Buffers)
    buffers.Release();
  this->Image.Release();
}

std::optional<iso_camera> vtkIsoSightMapper::CameraForCulling(vtkRenderer *renderer,
                                                              vtkActor *actor) {
  const bool wanted = this->Culling == TriangleCulling::On ||
                      (this->Culling == TriangleCulling::Automatic && RendersInSoftware());
  if (!wanted || !vtkOpenGLCamera::SafeDownCast(renderer->GetActiveCamera()) ||
      actor->IsRenderingTranslucentPolygonalGeometry() || renderer->GetUseShadows() ||
      this->GetNumberOfClippingPlanes() > 0 || isosight::IntegerOf(GL_SAMPLE_BUFFERS) > 0 ||
      isosight::IntegerOf(GL_SUBPIXEL_BITS) < 8)
    return {};
  if (!this->Culler)
    this->Culler = isosight::Create<iso_sieve>(iso_sieve_create);
  return CameraOfFrame(renderer, actor);
}

bool vtkIsoSightMapper::ReadyForFragments(vtkRenderer *renderer, vtkActor *actor) {
  this->UpdateShaders(this->FragmentProgram(), renderer, actor);
  vtkShaderProgram *program = this->FragmentProgram().Program;
  if (!program || !this->ShadersDefer || TransformsTextures(actor))
    return false;
  // The superclass does this only where its input has such cells.
  this->FragmentProgram().VAO->Bind();
  this->FragmentProgram().AttributeUpdateTime.Modified();
  vtkNew<vtkMatrix4x4> clipToView;
  vtkMatrix4x4::Invert(MatricesOf(renderer).ViewToClip, clipToView);
  if (program->IsUniformUsed("isoClipToView"))
    program->SetUniformMatrix("isoClipToView", clipToView);
  return true;
}

isosight::AttributeLocations vtkIsoSightMapper::ReadyForTriangles(const iso_scene *scene,
                                                                  vtkRenderer *renderer,
                                                                  vtkActor *actor) {
  this->VBOShiftScale->Identity();
  for (int axis = 0; axis < 3; ++axis)
    this->VBOShiftScale->SetElement(3, axis, iso_scene_get_format(scene)->shift[axis]);
  vtkOpenGLHelper &triangles = this->Primitives[PrimitiveTris];
  this->UpdateShaders(triangles, renderer, actor);
  const auto locate = [&](const char *name) {
    return triangles.Program ? glGetAttribLocation(triangles.Program->GetHandle(), name) : -1;
  };
  // Which name the shader has depends on VTK's version. The other is at -1.
  return {locate("vertexMC"), locate("normalMC"), std::max(locate("tcoord"), locate("colorTCoord")),
          locate("scalarColor")};
}

isosight::Coloring vtkIsoSightMapper::ColoringFor(const iso_scene *scene) {
  isosight::Coloring coloring;
  coloring.BytesPerVertex = this->ColorCoordinates ? 2 * sizeof(float) : this->Colors ? 4 : 0;
  coloring.Version = coloring.BytesPerVertex ? this->GetMTime() : 0;
  coloring.Compute = [this, scene](const iso_patch *const *patches, size_t count) {
    return this->Mapping.OfPatches(*iso_scene_get_format(scene), this->ColorsByNormals, patches,
                                   count);
  };
  coloring.ComputeForImage = [this](const iso_image *image) {
    return this->Mapping.OfImage(image);
  };
  return coloring;
}

// False if the scene is to be drawn instead.
bool vtkIsoSightMapper::DrawImage(vtkRenderer *renderer, vtkActor *actor) {
  if (!this->GetImage() && !this->NeedsTriangles)
    return false;
  const iso_camera camera = CameraOfFrame(renderer, actor);
  const FrameKind kind = {camera.width, camera.height,
                          actor->IsRenderingTranslucentPolygonalGeometry()};
  this->NeedsTriangles = kind == this->Overflowing || !this->ReadyForFragments(renderer, actor);
  if (this->GetImage() && !this->NeedsTriangles)
    isosight::Check(iso_engine_follow_camera(this->Engine, &camera));
  if (!this->GetImage())
    return false;
  if (!this->NeedsTriangles &&
      !this->Image.Update(this->GetImage(), this->ColoringFor(this->Scenes[0]))) {
    this->Overflowing = kind;
    this->NeedsTriangles = true;
  }
  if (this->NeedsTriangles) {
    isosight::Check(iso_engine_replace_image(this->Engine));
    return false;
  }
  this->Buffers[0].Release();
  isosight::SkipPeelsIfAlone(renderer, actor);
  this->Image.GetFragments().Draw(this->Context, this->FragmentProgram().Program);
  return true;
}

void vtkIsoSightMapper::DrawScene(size_t number, const std::optional<iso_camera> &camera,
                                  vtkRenderer *renderer, vtkActor *actor) {
  const iso_scene *scene = this->Scenes[number];
  SceneBuffers &buffers = this->Buffers[number];
  const isosight::Coloring coloring = this->ColoringFor(scene);
  const bool culls = camera && (this->Culling == TriangleCulling::On ||
                                iso_scene_drawn_triangles(scene) * MostPixelsForTriangle >
                                    int64_t{camera->width} * camera->height);
  const bool mayDefer = culls && RendersInSoftware() && this->ReadyForFragments(renderer, actor);
  const bool defers =
      mayDefer && buffers.Deferred.Update(scene, coloring, this->Culler.get(), *camera);
  if (!mayDefer)
    buffers.Deferred.Release();
  if (defers) {
    buffers.Patches.Release();
    buffers.Deferred.GetFragments().Draw(this->Context, this->FragmentProgram().Program);
  } else {
    buffers.Patches.Update(scene, coloring, actor->IsRenderingTranslucentPolygonalGeometry());
    buffers.Patches.Cull(scene, this->Culler.get(), culls ? &*camera : nullptr);
  }
  const isosight::AttributeLocations locations = this->ReadyForTriangles(scene, renderer, actor);
  if (locations.Position >= 0)
    this->TrianglesRendered +=
        defers ? buffers.Deferred.DrawTriangles(locations) : buffers.Patches.Draw(locations);
}

void vtkIsoSightMapper::DrawScenes(vtkRenderer *renderer, vtkActor *actor) {
  this->Context = vtkOpenGLRenderWindow::SafeDownCast(renderer->GetRenderWindow());
  this->DrawingVertices = this->DrawingSelection = false;
  this->EdgeValues.clear(); // every edge of a triangle is a real one
  for (size_t i = this->Scenes.size(); i < this->Buffers.size(); ++i)
    this->Buffers[i].Release();
  this->Buffers.resize(this->Scenes.size());
  this->TrianglesRendered = 0;
  if (this->DrawImage(renderer, actor))
    return;
  this->Image.Release();
  const std::optional<iso_camera> camera = this->CameraForCulling(renderer, actor);
  for (size_t i = 0; i < this->Scenes.size(); ++i)
    this->DrawScene(i, camera, renderer, actor);
}

// An image has rays only through the pixels' centres, so picking casts its own.
void vtkIsoSightMapper::UpdatePickMesh(vtkRenderer *renderer, vtkActor *actor) {
  std::vector<uint64_t> revisions;
  for (const iso_scene *scene : this->Scenes)
    revisions.push_back(iso_scene_revision(scene));
  iso_camera camera{};
  if (this->GetImage()) {
    revisions.push_back(iso_image_get_info(this->GetImage())->revision);
    camera = CameraOfFrame(renderer, actor);
    const std::array<float, 2> shift = vtkIsoSightPickMapper::ShiftFor(renderer);
    for (size_t i = 0; i < 8; ++i)
      camera.world_to_clip[i] += shift.at(i / 4) * camera.world_to_clip[12 + i % 4];
  }
  if (revisions == this->PickedRevisions && iso_cameras_are_equal(&camera, &this->PickedCamera) &&
      this->Picker->GetInput())
    return;
  if (this->GetImage()) {
    const auto image =
        isosight::Create<iso_image>(iso_engine_cast_for_picking, this->Engine, &camera);
    this->Picker->SetInputData(isosight::BuildPickMesh(image.get(), this->FirstRank, this->Ids));
  } else {
    this->Picker->SetInputData(isosight::BuildPickMesh(this->Scenes, this->FirstRank, this->Ids));
  }
  this->PickedRevisions = revisions;
  this->PickedCamera = camera;
}

// Picking is rare, and VTK's mapper already knows every pass of it.
void vtkIsoSightMapper::RenderForPicking(vtkRenderer *renderer, vtkActor *actor) {
  if (this->Ids.Unknown)
    return;
  this->UpdatePickMesh(renderer, actor);
  const bool isCoarse = this->MayBeCoarse && !this->GetImage();
  this->Picker->SetCoarseScenes(isCoarse ? this->Scenes : decltype(this->Scenes){}, this->Ids);
  this->Picker->Render(renderer, actor);
}

void vtkIsoSightMapper::ProcessSelectorPixelBuffers(vtkHardwareSelector *selector,
                                                    std::vector<unsigned int> &pixels,
                                                    vtkProp *prop) {
  if (!this->Ids.Unknown)
    this->Picker->ProcessSelectorPixelBuffers(selector, pixels, prop);
}

void vtkIsoSightMapper::ReleaseGraphicsResources(vtkWindow *window) {
  vtkOpenGLRenderWindow *context =
      window ? vtkOpenGLRenderWindow::SafeDownCast(window) : this->Context.Get();
  if (context && !this->Buffers.empty()) {
    context->PushContext();
    for (SceneBuffers &buffers : this->Buffers)
      buffers.Release();
    this->Image.Release();
    context->PopContext();
  }
  this->Buffers.clear();
  this->Culler.reset();
  this->Picker->ReleaseGraphicsResources(window);
  this->Superclass::ReleaseGraphicsResources(window);
}
