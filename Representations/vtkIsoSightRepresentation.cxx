#include "vtkIsoSightRepresentation.h"

#include "Drawing/ReceivedScenes.h"
#include "Drawing/StatusLabel.h"
#include "Drawing/vtkIsoSightMapper.h"
#include "Properties.h"
#include "Server/Refiner.h"
#include "Versions.h"

#include <vtkCompositeDataSet.h>
#include <vtkInformation.h>
#include <vtkInformationVector.h>
#include <vtkMatrix4x4.h>
#include <vtkObjectFactory.h>
#include <vtkPVDataDeliveryManager.h>
#include <vtkPVLODActor.h>
#include <vtkPVRenderView.h>
#include <vtkPVTrivialProducer.h>
#include <vtkPolyData.h>
#include <vtkProperty.h>
#include <vtkRenderer.h>
#include <vtkStreamingDemandDrivenPipeline.h>
#include ISOSIGHT_GEOMETRY_FILTER_HEADER

struct vtkIsoSightRepresentation::Internals {
  isosight::ArrayChoice Array;
  std::vector<double> Isovalues;
  isosight::Properties Given;
  isosight::Properties Accepted; // the last valid value of each
  std::string PropertyError;
  isosight::Settings Settings;
  isosight::Settings WholeMeshSettings;
  isosight::Refiner Refiner;
  isosight::ReceivedScenes Received;
  vtkNew<vtkIsoSightMapper> PatchMapper;
  vtkNew<vtkPVTrivialProducer> Geometry; // what the superclass takes for its input
  isosight::StatusLabel Status;
};

vtkStandardNewMacro(vtkIsoSightRepresentation);

vtkIsoSightRepresentation::vtkIsoSightRepresentation() : State(new Internals) {
  // The mesh brings ids of its own, which name the volume's points and cells.
  auto *geometry = ISOSIGHT_GEOMETRY_FILTER::SafeDownCast(this->GeometryFilter);
  geometry->SetPassThroughCellIds(0);
  geometry->SetPassThroughPointIds(0);
}

// The actor, and so the mapper, may outlive the scenes.
vtkIsoSightRepresentation::~vtkIsoSightRepresentation() {
  this->State->PatchMapper->SetScenes({}, 0);
}

void vtkIsoSightRepresentation::SetIsoArray(int /*index*/, int /*port*/, int /*connection*/,
                                            int association, const char *name) {
  const isosight::ArrayChoice choice = {
      name ? name : "", association == vtkDataObject::FIELD_ASSOCIATION_CELLS,
      this->State->Array.Component, this->State->Array.MissingValue};
  if (choice == this->State->Array)
    return;
  this->State->Array = choice;
  this->MarkModified();
}

void vtkIsoSightRepresentation::SetIsoComponent(int component) {
  if (component == this->State->Array.Component)
    return;
  this->State->Array.Component = component;
  this->MarkModified();
}

void vtkIsoSightRepresentation::SetIsoUseMissingValue(int use) {
  this->UseMissingValue = use != 0;
  this->NoteMissingValue();
}

void vtkIsoSightRepresentation::SetIsoMissingValue(double value) {
  this->MissingValue = value;
  this->NoteMissingValue();
}

void vtkIsoSightRepresentation::NoteMissingValue() {
  const auto value = isosight::MissingValueOf(this->UseMissingValue, this->MissingValue);
  if (std::exchange(this->State->Array.MissingValue, value) != value)
    this->MarkModified();
}

void vtkIsoSightRepresentation::SetNumberOfIsoValues(int count) {
  this->State->Isovalues.resize(std::max(count, 0));
}

void vtkIsoSightRepresentation::SetIsoValue(int index, double value) {
  if (index >= 0 && static_cast<size_t>(index) < this->State->Isovalues.size())
    this->State->Isovalues[index] = value;
}

const std::vector<double> &vtkIsoSightRepresentation::GetIsoValues() const {
  return this->State->Isovalues;
}

void vtkIsoSightRepresentation::SetIsoPrimitives(int primitives) {
  this->State->Given.Primitives = primitives;
}

void vtkIsoSightRepresentation::SetIsoMethod(int method) {
  this->State->Given.Method = method;
}

void vtkIsoSightRepresentation::SetIsoDevice(int device) {
  this->State->Given.Device = device;
}

void vtkIsoSightRepresentation::SetIsoOcclusion(int occlusion) {
  this->State->Given.Occlusion = occlusion;
}

void vtkIsoSightRepresentation::SetIsoSeedRays(int use) {
  this->State->Given.SeedRays = use != 0;
}

void vtkIsoSightRepresentation::SetIsoRayOrder(int order) {
  this->State->Given.RayOrder = order;
}

void vtkIsoSightRepresentation::SetIsoStopRule(int rule) {
  this->State->Given.StopRule = rule;
}

void vtkIsoSightRepresentation::SetIsoMaximumCount(int bricks) {
  this->State->Given.MaximumCount = bricks;
}

void vtkIsoSightRepresentation::SetIsoCutOffAngle(double degrees) {
  this->State->Given.CutOffAngle = degrees;
}

void vtkIsoSightRepresentation::SetIsoSieve(int use) {
  this->State->Given.Culling = use;
}

void vtkIsoSightRepresentation::SetIsoDetail(int detail) {
  this->State->Given.Detail = detail;
}

void vtkIsoSightRepresentation::SetIsoPixelError(double pixels) {
  this->State->Given.PixelError = pixels;
}

void vtkIsoSightRepresentation::SetIsoFocusPoint(double x, double y, double z) {
  this->State->Given.FocusPoint = {x, y, z};
}

void vtkIsoSightRepresentation::SetIsoFocusRadius(double radius) {
  this->State->Given.FocusRadius = radius;
}

void vtkIsoSightRepresentation::SetIsoErrorBound(double percent) {
  this->State->Given.ErrorBound = percent;
}

void vtkIsoSightRepresentation::SetIsoClipPlanesLength(int count) {
  this->State->Given.ClipPlanes.resize(std::max(count, 0));
}

void vtkIsoSightRepresentation::SetIsoClipPlanesNumber(int index, double number) {
  if (index >= 0 && static_cast<size_t>(index) < this->State->Given.ClipPlanes.size())
    this->State->Given.ClipPlanes[index] = number;
}

void vtkIsoSightRepresentation::SetIsoClip(int clip) {
  this->State->Given.Clip = clip != 0;
}

void vtkIsoSightRepresentation::SetIsoClipOrigin(double x, double y, double z) {
  this->State->Given.ClipOrigin = {x, y, z};
}

void vtkIsoSightRepresentation::SetIsoClipNormal(double x, double y, double z) {
  this->State->Given.ClipNormal = {x, y, z};
}

void vtkIsoSightRepresentation::SetIsoTransfer(int transfer) {
  this->State->Given.Transfer = transfer;
}

void vtkIsoSightRepresentation::SetIsoMemoryLimit(double mebibytes) {
  this->State->Given.MemoryLimit = mebibytes;
}

void vtkIsoSightRepresentation::SetIsoGatheredReads(int count) {
  this->State->Given.GatheredReads = count;
}

void vtkIsoSightRepresentation::SetIsoImplicitOccluders(int use) {
  this->State->Given.ImplicitOccluders = use != 0;
}

void vtkIsoSightRepresentation::SetNormalArray(const char *name) {
  const std::string chosen = name ? name : "";
  this->HasOtherNormals = !chosen.empty() && chosen != "None" && chosen != isosight::NormalsName;
  this->Superclass::SetNormalArray(this->HasOtherNormals ? name : isosight::NormalsName);
}

void vtkIsoSightRepresentation::SetVisibility(bool visible) {
  // A hidden display must not keep a volume alive after the pipeline has moved on.
  if (!visible && this->GetVisibility()) {
    this->State->PatchMapper->SetScenes({}, 0);
    this->State->Refiner.Release();
    this->SetStatusText("");
    this->MarkModified();
  }
  this->Superclass::SetVisibility(visible);
}

// Properties arrive one number at a time, so they are checked only when they are about to be used.
void vtkIsoSightRepresentation::NoteSettings() {
  const char *name = this->GetColorArrayName();
  const int association =
      this->GetInputArrayInformation(0)->Get(vtkDataObject::FIELD_ASSOCIATION());
  isosight::Settings settings;
  settings.Isovalues = this->State->Isovalues;
  settings.IsSaved = this->SavesGeometry;
  settings.ColorBy = {name ? name : "",
                      name && *name && association == vtkDataObject::FIELD_ASSOCIATION_CELLS};
  this->State->PropertyError = this->State->Accepted.Accept(this->State->Given);
  this->State->Accepted.ApplyTo(settings, this->Actor->GetMatrix());
  this->Generation += settings == this->State->Settings ? 0 : 1;
  this->State->Settings = std::move(settings);
}

const std::string &vtkIsoSightRepresentation::GetPropertyError() const {
  return this->State->PropertyError;
}

bool vtkIsoSightRepresentation::DetailFollowsCamera() const {
  return this->State->Settings.Detail.kind == ISO_DETAIL_PIXEL && !this->DrawsWholeMesh;
}

uint64_t vtkIsoSightRepresentation::GetGeneration() {
  this->NoteSettings();
  return this->Generation;
}

// Every process has these settings, and so comes to the same answer.
bool vtkIsoSightRepresentation::NeedsWholeMesh() {
  this->NoteSettings();
  const std::string &colorBy = this->State->Settings.ColorBy.Name;
  const bool colorsThatParaViewMakes =
      !colorBy.empty() &&
      (this->GetInputArrayInformation(0)->Get(vtkDataObject::FIELD_ASSOCIATION()) ==
           vtkDataObject::FIELD_ASSOCIATION_NONE ||
       colorBy == "vtkCompositeIndex" || colorBy == "vtkProcessId" ||
       this->Mapper->GetColorMode() == VTK_COLOR_MODE_DIRECT_SCALARS);
  bool blocksDiffer = !std::count(this->BlockSelectors.begin(), this->BlockSelectors.end(), "/") ||
                      !this->BlockColors.empty() || !this->BlockOpacities.empty();
#if ISOSIGHT_BLOCKS_HAVE_ARRAYS
  blocksDiffer |= !this->BlockArrayNames.empty() || !this->BlockColorModes.empty() ||
                  !this->BlockInterpolateScalarsBeforeMapping.empty();
#endif
  const bool textured = this->Actor->GetTexture() || this->Property->GetNumberOfTextures() > 0;
  auto *view = vtkPVRenderView::SafeDownCast(this->GetView());
  return this->ForceWholeMesh || this->IsoStyle == POINTS || this->IsoStyle == WIREFRAME ||
         this->BackfaceRepresentation < FOLLOW_FRONTFACE || colorsThatParaViewMakes ||
         blocksDiffer || textured || this->HasOtherNormals || (view && view->GetEnableOSPRay());
}

bool vtkIsoSightRepresentation::DrawsPlainSurface() const {
  return this->IsoStyle == SURFACE && this->BackfaceRepresentation == FOLLOW_FRONTFACE &&
         !this->UseShaderReplacements && !this->DrawsWholeMesh;
}

bool vtkIsoSightRepresentation::IsTranslucent() {
  return this->NeedsOrderedCompositing() || this->Property->GetOpacity() < 1;
}

bool vtkIsoSightRepresentation::CanCull() {
  return this->State->Given.Method != WHOLE_SURFACE && this->DrawsPlainSurface() &&
         !this->IsTranslucent();
}

bool vtkIsoSightRepresentation::CanCast() const {
  return this->State->Settings.Primitives != ISO_PRIMITIVES_TRIANGLES && this->DrawsPlainSurface();
}

void vtkIsoSightRepresentation::PrepareUpdate() {
  // Patches follow the settings in their steps, with no need for the pipeline to run.
  const bool whole = this->NeedsWholeMesh();
  if (std::exchange(this->DrawsWholeMesh, whole) != whole ||
      (whole && !this->State->WholeMeshSettings.HasSameSurface(this->State->Settings))) {
    this->State->WholeMeshSettings = this->State->Settings;
    this->MarkModified();
  }
  // An animation's cache would skip RequestData, and leave the engine on another time step.
  auto *view = vtkPVView::SafeDownCast(this->GetView());
  if (this->GetNeedsUpdate() && view)
    view->GetDeliveryManager()->ClearCache(this);
}

// The actor transforms the bounds, as ParaView would transform only two of their corners.
void vtkIsoSightRepresentation::ReportBounds(vtkInformation *inInfo) {
  this->State->PatchMapper->SetFixedBounds(this->State->Refiner.GetBounds());
  std::array<double, 6> bounds{};
  std::copy_n(this->Actor->GetBounds(), 6, bounds.begin());
  vtkPVRenderView::SetGeometryBounds(inInfo, this, bounds.data());
}

// A client has no volume, and its renderer would cull an actor without bounds.
void vtkIsoSightRepresentation::TakeDeliveredBounds(vtkInformation *inInfo) {
  auto *standIns = vtkCompositeDataSet::SafeDownCast(vtkPVView::GetDeliveredPiece(inInfo, this));
  if (!standIns || this->State->Received.IsEmpty())
    return;
  std::array<double, 6> bounds{};
  standIns->GetBounds(bounds.data());
  this->State->PatchMapper->SetFixedBounds(bounds);
}

int vtkIsoSightRepresentation::ProcessViewRequest(vtkInformationRequestKey *request,
                                                  vtkInformation *inInfo, vtkInformation *outInfo) {
  if (request == vtkPVView::REQUEST_UPDATE())
    this->PrepareUpdate();
  if (!this->Superclass::ProcessViewRequest(request, inInfo, outInfo))
    return 0;
  this->Actor->SetMapper(this->DrawsWholeMesh ? this->Mapper : this->State->PatchMapper.Get());
  if (this->DrawsWholeMesh)
    return 1;

  if (request == vtkPVView::REQUEST_UPDATE()) {
    this->ReportBounds(inInfo);
  } else if (request == vtkPVView::REQUEST_UPDATE_LOD()) {
    // The patches are where still frames are drawn, so interactive ones must be drawn there too.
    if (vtkPVRenderView::SafeDownCast(this->GetView())->GetUseDistributedRenderingForRender())
      vtkPVRenderView::SetRequiresDistributedRenderingLOD(inInfo, this, true);
  } else if (request == vtkPVView::REQUEST_RENDER()) {
    this->Actor->SetEnableLOD(0);
    this->TakeDeliveredBounds(inInfo);
    this->State->PatchMapper->GetTimer().BeginFrame();
    this->State->PatchMapper->CopyColoring(this->Mapper);
    using Culling = isosight::TriangleCulling;
    this->State->PatchMapper->SetCulling(
        this->CanCull() ? static_cast<Culling>(this->State->Accepted.Culling) : Culling::Off);
  }
  return 1;
}

void vtkIsoSightRepresentation::UpdateColoringParameters() {
  this->Representation = this->IsoStyle;
  this->Superclass::UpdateColoringParameters();
}

int vtkIsoSightRepresentation::RequestUpdateExtent(vtkInformation *request,
                                                   vtkInformationVector **inputs,
                                                   vtkInformationVector *outputs) {
  using Pipeline = vtkStreamingDemandDrivenPipeline;
  this->Superclass::RequestUpdateExtent(request, inputs, outputs);
  vtkInformation *input = inputs[0]->GetInformationObject(0);
  if (input && input->Get(Pipeline::UPDATE_NUMBER_OF_PIECES()) > 1)
    input->Set(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS(),
               std::max(input->Get(Pipeline::UPDATE_NUMBER_OF_GHOST_LEVELS()),
                        isosight::GhostLevelsFor(this->State->Array)));
  return 1;
}

int vtkIsoSightRepresentation::RequestData(vtkInformation *request, vtkInformationVector **inputs,
                                           vtkInformationVector *outputs) {
  ++this->Generation;
  this->State->PatchMapper->SetScenes({}, 0);
  if (vtkDataObject *input = vtkDataObject::GetData(inputs[0])) {
    isosight::Refiner &refiner = this->State->Refiner;
    vtkSmartPointer<vtkDataObject> geometry = vtkSmartPointer<vtkPolyData>::New();
    refiner.SetInput(isosight::InputOf(this), this->State->Array);
    (void)isosight::Attempt([&] {
      geometry = this->DrawsWholeMesh ? refiner.BuildWholeMesh(input, this->State->Settings)
                                      : refiner.BuildStandIn();
    });
    this->State->Geometry->SetOutput(geometry);
  }
  return this->Superclass::RequestData(request, inputs, outputs);
}

vtkAlgorithmOutput *vtkIsoSightRepresentation::GetInternalOutputPort(int /*port*/,
                                                                     int /*connection*/) {
  return this->State->Geometry->GetOutputPort();
}

void vtkIsoSightRepresentation::ChooseScenes(const isosight::StepCounts &counts) {
  if (iso_engine *own = this->State->Refiner.GetEngine())
    this->State->PatchMapper->SetEngine(own, isosight::Communicator::World().GetRank());
  else
    this->State->PatchMapper->SetScenes(this->State->Received.GetScenes(), 0);
  this->State->PatchMapper->SetPickedIds(counts.Ids);
  this->State->PatchMapper->SetMayBeCoarse(counts.Level > 0 ||
                                           this->State->Settings.Detail.kind != ISO_DETAIL_FULL);
}

isosight::StepResult vtkIsoSightRepresentation::Step(const isosight::StepRequest &request) {
  this->NoteSettings();
  isosight::Settings settings = this->State->Settings;
  if (this->State->PatchMapper->GetNeedsTriangles())
    settings.Primitives = ISO_PRIMITIVES_TRIANGLES;
  const double drawing = this->State->PatchMapper->GetTimer().Restart(
      request.View.MayCast && settings.Primitives == ISO_PRIMITIVES_AUTOMATIC);
  if (iso_engine *engine = this->State->Refiner.GetEngine())
    iso_engine_note_drawing(engine, drawing);
  isosight::StepResult result = this->State->Refiner.Step(request, settings);
  this->ChooseScenes(result.Counts);
  return result;
}

void vtkIsoSightRepresentation::Receive(const isosight::StepResult &result) {
  this->State->PatchMapper->SetReportsFailures(false);
  this->State->PatchMapper->SetScenes({}, 0);
  this->State->Received.Receive(result);
  this->ChooseScenes(result.Counts);
}

void vtkIsoSightRepresentation::CountReceived(isosight::StepCounts &counts) const {
  this->State->Received.Count(counts);
}

void vtkIsoSightRepresentation::CountDrawing(isosight::StepCounts &counts) {
  if (this->State->Refiner.GetEngine() && isosight::Communicator::World().GetSize() == 1)
    this->State->Refiner.CountPicture(counts);
  counts.TrianglesRendered = this->State->PatchMapper->GetTrianglesRendered();
  counts.Fail(this->State->PatchMapper->TakeFailure());
}

void vtkIsoSightRepresentation::SetStatusText(const std::string &text) {
  this->State->Status.SetText(text);
}

bool vtkIsoSightRepresentation::AddToView(vtkView *view) {
  if (auto *renderView = vtkPVRenderView::SafeDownCast(view))
    renderView->GetRenderer(vtkPVRenderView::NON_COMPOSITED_RENDERER)
        ->AddActor(this->State->Status.GetProp());
  return this->Superclass::AddToView(view);
}

bool vtkIsoSightRepresentation::RemoveFromView(vtkView *view) {
  if (auto *renderView = vtkPVRenderView::SafeDownCast(view))
    renderView->GetRenderer(vtkPVRenderView::NON_COMPOSITED_RENDERER)
        ->RemoveActor(this->State->Status.GetProp());
  return this->Superclass::RemoveFromView(view);
}
