#include "Refiner.h"

#include "MeshBuilder.h"
#include "Seams.h"
#include "Shared/SymmetricMode.h"
#include "WholeMesh.h"

#include <vtkPointData.h>
#include <vtkPoints.h>

namespace isosight {

void Refiner::Release() {
  this->ReleaseInput();
  this->Access.Release();
}

void Refiner::ReleaseInput() {
  if (this->Engine)
    iso_engine_set_parts(this->Engine.get(), nullptr, 0);
  this->ColoredBy.reset();
  this->ColorArrays.clear();
  this->Input = {};
  this->WholeMeshCounts.reset();
}

// An engine that is merely emptied keeps its memory for the next surface.
void Refiner::DropEngine() {
  this->Engine.reset();
  this->Occlusion.reset();
  this->ColoredBy.reset();
}

void Refiner::SetInput(const PipelineInput &input, const ArrayChoice &choice) {
  this->ReleaseInput();
  this->ReadBefore =
      this->Access.Holds(input.Stored) ? this->Access.GetStats() : iso_cursor_stats{};
  this->Ids = {};
  this->InputFailure = Attempt([&] {
    this->Input = FindVolumes(input, choice, &this->Access);
    if (!this->Input.Usable.empty() && this->Input.Usable[0].IsStored()) {
      const int64_t *samples = this->Input.Usable[0].Get().samples;
      this->Ids = {
          true, input.IsPiece(), input.Stored.Preview, {samples[0], samples[1], samples[2]}};
    }
    this->Indices = this->Input.HoldIndices();
  });
  if (this->InputFailure != ISO_OK)
    this->Input = {};
  std::string seams = WarnOfSeamsBetweenRanks(this->Input.Usable, input, choice);
  if (!seams.empty())
    this->Input.Warning = std::move(seams);
}

vtkSmartPointer<vtkDataObject> Refiner::BuildWholeMesh(vtkDataObject *input,
                                                       const Settings &settings) {
  this->DropEngine();
  WholeMesh mesh{NewOutputFor(input)};
  const iso_status status =
      Attempt([&] { mesh = isosight::BuildWholeMesh(this->Input, input, settings); });
  if (status != ISO_OK)
    this->InputFailure = status;
  if (!mesh.Error.empty())
    this->Input.Error = mesh.Error;
  StepCounts &counts = this->WholeMeshCounts.emplace();
  counts.Triangles = counts.TrianglesExtracted =
      mesh.Data->GetNumberOfElements(vtkDataObject::CELL);
  counts.Level = mesh.Level;
  counts.ShortOfMemory = mesh.Level > 0;
  counts.Converged = mesh.Level == 0 && mesh.Error.empty();
  return mesh.Data;
}

vtkSmartPointer<vtkDataObject> Refiner::BuildStandIn() {
  auto standIn = vtkSmartPointer<vtkPolyData>::New();
  if (this->Input.Usable.empty())
    return standIn;
  Volume &first = this->Input.Usable.front();
  const auto corners = NewArray(VTK_DOUBLE, 3, 2);
  const auto normals = NewArray(VTK_FLOAT, 3, 2, NormalsName);
  const auto scalars = NewArray(VTK_DOUBLE, 1, 2, first.GetScalarsName().c_str());
  const std::array<double, 6> bounds = this->GetBounds();
  const std::array<double, 2> range = first.GetRange();

  for (int end = 0; end < 2; ++end) {
    corners->SetTuple3(end, bounds.at(end), bounds.at(2 + end), bounds.at(4 + end));
    normals->SetTuple3(end, 2 * end - 1, 2 * end - 1, 2 * end - 1);
    scalars->SetTuple1(end, range.at(end));
  }
  vtkNew<vtkPoints> points;
  points->SetData(corners);
  standIn->SetPoints(points);
  standIn->GetPointData()->AddArray(scalars);
  standIn->GetPointData()->AddArray(normals);
  return standIn;
}

void Refiner::SetParts(const ArrayChoice &colorBy) {
  std::vector<iso_part> parts;
  std::vector<ArrayView> arrays;
  for (Volume &volume : this->Input.Usable) {
    iso_part &part = parts.emplace_back(volume.AsPart());
    if (colorBy.Name.empty() || (!colorBy.OnCells && colorBy.Name == NormalsName))
      continue;
    const int association = colorBy.OnCells ? vtkDataObject::CELL : vtkDataObject::POINT;
    vtkDataArray *array =
        volume.GetDataSet()->GetAttributes(association)->GetArray(colorBy.Name.c_str());
    if (!colorBy.OnCells && colorBy.Name == volume.GetScalarsName()) {
      part.values = {volume.GetScalarsType(), 1, false, nullptr, nullptr};
      part.values_are_isovalue = true;
    } else if (array) {
      part.values = arrays.emplace_back(volume.ViewOf(array, colorBy.OnCells)).Get();
    }
  }
  this->ColoredBy.reset();
  Check(iso_engine_set_parts(this->Engine.get(), parts.data(), parts.size()));
  this->ColorArrays = std::move(arrays);
  this->ColoredBy = colorBy;
  this->BytesSent = 0;
  this->Sent.has_backlog = false;
}

void Refiner::ChooseOcclusion(bool openGL) {
  if (openGL && !this->Occlusion && !this->LacksOpenGL)
    this->Occlusion = GLOcclusion::Create();
  this->LacksOpenGL = openGL && !this->Occlusion;
  Check(iso_engine_set_occlusion(
      this->Engine.get(), openGL && this->Occlusion ? &this->Occlusion->GetCalls() : nullptr));
  if (!openGL)
    this->Occlusion.reset();
}

iso_memory_shares Refiner::ShareMemory(const StepRequest &request, const Settings &settings) const {
  return iso_share_memory(settings.MemoryLimit, this->Access.GetCursor() != nullptr,
                          request.View.SendPatches ? Communicator::World().GetSize() : 1);
}

void Refiner::ConfigureEngine(const StepRequest &request, const Settings &settings) {
  if (!this->Engine)
    this->Engine = Create<iso_engine>(iso_engine_create);
  iso_engine *engine = this->Engine.get();
  iso_engine_set_device(engine, this->Extractor.Choose(settings.UsesOpenCL));
  if (!SameBits(this->LastSettings.Isovalues, settings.Isovalues) ||
      !(this->ColoredBy == settings.ColorBy) || !settings.UsesOpenCL)
    this->ExtractedBefore = this->Extractor.GetStats().triangles;
  if (!SameBits(this->LastSettings.Isovalues, settings.Isovalues)) {
    this->BytesSent = 0;
    // What new data has cost so far counts toward its first surface.
    if (this->ColoredBy)
      this->ReadBefore = this->Access.GetStats();
  }
  if (!(this->ColoredBy == settings.ColorBy))
    this->SetParts(settings.ColorBy);
  if (!(this->LastSettings == settings && this->LastViewpoint == request.View))
    this->Sent.has_backlog = false;
  this->LastSettings = settings;
  this->LastViewpoint = request.View;

  const bool lacksCamera = settings.Detail.kind == ISO_DETAIL_PIXEL && !request.View.HasCamera;
  const iso_detail detail = lacksCamera ? iso_detail{} : settings.Detail;
  Check(iso_engine_set_isovalues(engine, settings.Isovalues.data(), settings.Isovalues.size()));
  Check(iso_engine_set_method(engine, request.View.Cull ? settings.Method : ISO_WHOLE_SURFACE));
  const bool byNormals = !settings.ColorBy.OnCells && settings.ColorBy.Name == NormalsName;
  Check(iso_engine_set_casting(
      engine, {request.View.MayCast ? settings.Primitives : ISO_PRIMITIVES_TRIANGLES,
               request.View.Layers, request.View.Peels, byNormals}));
  iso_engine_set_patience(engine, request.Patience);
  Check(iso_engine_set_propagation(engine, settings.Propagation));
  this->ChooseOcclusion(settings.QueriesOpenGL);
  Check(iso_engine_set_detail(engine, &detail));
  Check(iso_engine_set_planes(engine, settings.Planes.data(), settings.Planes.size()));
  if (request.View.HasCamera)
    Check(iso_engine_set_camera(engine, &request.View.Camera));
  const iso_memory_shares memory = this->ShareMemory(request, settings);
  if (this->Access.GetCursor())
    iso_cursor_set_cache(this->Access.GetCursor(), memory.samples);
  iso_engine_set_memory_limit(engine, memory.patches);
  Check(iso_engine_set_reading(engine, settings.Reading));
  iso_engine_set_skipping_levels(engine, request.SkipsLevels);
  iso_engine_set_bricks_without_preview(
      engine, iso_bricks_without_preview(request.View.SendPatches, settings.Transfer));
}

void Refiner::CountPicture(StepCounts &counts) const {
  const iso_scene *scene = iso_engine_scene(this->Engine.get());
  const iso_image *image = iso_engine_image(this->Engine.get());
  counts.UsesPixels = image != nullptr;
  counts.Triangles =
      image ? iso_image_get_info(image)->hit_count : iso_scene_drawn_triangles(scene);
  counts.PatchBytes = static_cast<int64_t>(iso_scene_bytes(scene));
  counts.Rays = iso_engine_rays_cast(this->Engine.get());
  counts.Revision = iso_scene_revision(scene) + (image ? iso_image_get_info(image)->revision : 0);
}

void Refiner::Count(StepCounts &counts) const {
  const iso_stats stats = iso_engine_stats(this->Engine.get());
  this->CountPicture(counts);
  counts.TrianglesExtracted = stats.triangles_extracted;
  counts.TrianglesSlid = iso_engine_triangles_slid(this->Engine.get());
  this->CountDevice(counts);
  counts.Queries = stats.queries;
  counts.QueriesSaved = stats.queries_saved;
  counts.Rounds = stats.rounds;
  counts.UsesOpenGL = this->Occlusion != nullptr;
  counts.LacksOpenGL = this->LacksOpenGL;
  counts.Level = stats.level;
  counts.Progress = stats.progress;
  counts.Converged = counts.Settled && stats.converged;
  counts.ShortOfMemory = stats.short_of_memory;
}

void Refiner::CountDevice(StepCounts &counts) const {
  const iso_device_stats device = this->Extractor.GetStats();
  counts.TrianglesOnDevice = device.triangles - this->ExtractedBefore;
  std::string(device.name).copy(counts.Device.data(), counts.Device.size() - 1);
  std::string(device.cause).copy(counts.Fallback.data(), counts.Fallback.size() - 1);
}

void Refiner::CountReads(StepCounts &counts) const {
  const iso_cursor_stats now = this->Access.GetStats();
  if (!this->Access.GetCursor())
    return;
  counts.BytesRead = now.bytes_read - this->ReadBefore.bytes_read;
  counts.BytesFetchedAhead = now.bytes_fetched_ahead - this->ReadBefore.bytes_fetched_ahead;
  counts.MostMetaCellsRead = counts.MetaCellsRead =
      now.meta_cells_read - this->ReadBefore.meta_cells_read;
  counts.Ids = this->Ids;
}

void Refiner::Send(const StepRequest &request, const Settings &settings, StepResult &result) {
  if (!this->Sender)
    this->Sender = Create<iso_sender>(iso_sender_create);
  iso_sender_set_sliding(this->Sender.get(), true);
  if (request.Resend)
    iso_sender_restart(this->Sender.get());
  const iso_send_options options = {
      settings.Transfer, request.MessageBytes / Communicator::World().GetSize(),
      this->ShareMemory(request, settings).receiver, request.Budget.preview_bricks == 0};
  iso_message message{};
  Check(iso_sender_encode(this->Sender.get(), this->Engine.get(), &options, &message));
  result.Messages.front().assign(message.bytes, message.bytes + message.size);
  this->BytesSent += static_cast<int64_t>(message.size);
  iso_send_history_note(&this->Sent, &message);
  result.Counts.Settled = result.Counts.Settled && message.complete;
  result.Counts.Converged = result.Counts.Converged && message.complete;
}

// A rank without an engine still takes part, as the ranks merge their depth buffers.
bool Refiner::Refine(const StepRequest &request, iso_engine *engine) const {
  const iso_team ranks = Communicator::World().ForCore();
  iso_paced_step step = {request.Budget, {}};
  if (request.View.SendPatches)
    step = iso_fit_step_to_link(&this->Sent, request.Budget, request.MessageBytes, ranks.members);
  step.pace.behind = step.pace.behind && engine;
  bool settled = true;
  const GLOcclusion::ScopedContext context(this->Occlusion.get());
  Check(iso_team_step(&ranks, engine, step.budget, step.pace, &settled));
  return settled;
}

StepResult Refiner::Step(const StepRequest &request, const Settings &settings) {
  const double start = Now();
  StepResult result;
  if (request.WasOutOfMemory)
    this->DropEngine();
  iso_status status = ISO_OK;
  if (this->WholeMeshCounts)
    result.Counts = *this->WholeMeshCounts;
  else
    status = Attempt([&] { this->ConfigureEngine(request, settings); });
  iso_engine *engine = status == ISO_OK ? this->Engine.get() : nullptr;
  const iso_status refined =
      Attempt([&] { result.Counts.Settled = this->Refine(request, engine); });
  const iso_status reported = Attempt([&] {
    result.Messages.resize(request.View.SendPatches ? 1 : 0);
    if (engine)
      this->Count(result.Counts);
    if (engine && request.View.SendPatches)
      this->Send(request, settings, result);
    result.Report = Examine(this->Input);
  });
  for (const iso_status each : {reported, refined, status, this->InputFailure})
    result.Counts.Fail(each);
  const iso_status failure = result.Counts.Failure;
  const bool unreadable = failure == ISO_BAD_STORE || failure == ISO_FILE_ERROR;
  if (unreadable)
    result.Report.Error = this->Access.Explain(failure);
  // A surface with holes in it could be taken for the right one.
  if (failure == ISO_OUT_OF_MEMORY || unreadable) {
    this->DropEngine();
    result.Counts.Triangles = result.Counts.PatchBytes = 0;
    result.Messages.clear();
    this->Sender.reset();
  }
  if (result.Counts.Settled && failure == ISO_OK)
    this->Access.FetchAhead();
  this->CountReads(result.Counts);
  result.Counts.BytesSent = this->BytesSent;
  for (Volume &volume : this->Input.Usable)
    result.Counts.IndexBytes += static_cast<int64_t>(iso_index_bytes(volume.GetIndex()));
  result.Counts.Seconds = Now() - start;
  MergeSymmetricResults(result);
  return result;
}

} // namespace isosight
