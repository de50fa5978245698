#include "Refiner.h"

#include "MeshBuilder.h"
#include "Team.h"
#include "WholeMesh.h"

#include <vtkPointData.h>
#include <vtkPoints.h>

#include <chrono>
#include <cmath>

namespace isosight {
namespace {

constexpr double TrianglesPerBrick = 130;

// A preview is sized by all of its bricks, of which the hidden ones are not sent.
constexpr double PreviewShare = 3;

// A level that fills fewer messages than this is not worth its round trips if the next is at hand,
// so a step waits a little longer for that.
constexpr int64_t MessagesForLevel = 2;
constexpr double LinkPatience = 2;

constexpr int64_t MessagesForRegion = 10;

// Sliding this many bricks takes about as long as a preview and its frame.
constexpr int64_t BricksWithoutPreview = 12000;
// A store's meta-cells get this part of the memory limit.
constexpr size_t CacheDivisor = 16;

} // namespace

void Refiner::Release() {
  this->ReleaseInput();
  this->Access.Release();
}

void Refiner::ReleaseInput() {
  if (this->Engine)
    iso_engine_set_parts(this->Engine.get(), nullptr, 0);
  this->ColoredBy.reset();
  this->ColorArrays.clear();
  this->Found = {};
  this->OfWholeMesh.reset();
}

// An engine that is merely emptied keeps its memory for the next surface.
void Refiner::DropEngine() {
  this->Engine.reset();
  this->Occlusion.reset();
  this->ColoredBy.reset();
}

void Refiner::SetInput(const DatedData &input, const ArrayChoice &choice) {
  this->ReleaseInput();
  this->ReadBefore =
      this->Access.Holds(input.Stored) ? this->Access.GetStats() : iso_cursor_stats{};
  this->Ids = {};
  this->InputFailure = Attempt([&] {
    this->Found = FindVolumes(input, choice, &this->Access);
    if (!this->Found.Usable.empty() && this->Found.Usable[0].IsStored()) {
      const int64_t *samples = this->Found.Usable[0].Get().samples;
      this->Ids = {true, input.IsPiece, input.Stored.Preview, {samples[0], samples[1], samples[2]}};
    }
    std::vector<std::shared_ptr<iso_index>> indices;
    for (Volume &volume : this->Found.Usable) {
      volume.GetIndex();
      indices.push_back(volume.HoldIndex());
    }
    this->Indices = std::move(indices);
  });
  if (this->InputFailure != ISO_OK)
    this->Found = {};
}

vtkSmartPointer<vtkDataObject> Refiner::BuildWholeMesh(vtkDataObject *input,
                                                       const Settings &settings) {
  this->DropEngine();
  WholeMesh mesh{NewOutputFor(input)};
  const iso_status status =
      Attempt([&] { mesh = isosight::BuildWholeMesh(this->Found, input, settings); });
  if (status != ISO_OK)
    this->InputFailure = status;
  Counts &counts = this->OfWholeMesh.emplace();
  counts.Triangles = counts.TrianglesExtracted =
      mesh.Data->GetNumberOfElements(vtkDataObject::CELL);
  counts.Level = mesh.Level;
  counts.ShortOfMemory = mesh.Level > 0;
  counts.Converged = mesh.Level == 0;
  return mesh.Data;
}

vtkSmartPointer<vtkDataObject> Refiner::BuildStandIn() const {
  auto standIn = vtkSmartPointer<vtkPolyData>::New();
  if (this->Found.Usable.empty())
    return standIn;
  const Volume &first = this->Found.Usable.front();
  const auto corners = NewArray(VTK_DOUBLE, 3, 2);
  const auto normals = NewArray(VTK_FLOAT, 3, 2, NormalsName);
  const auto scalars = NewArray(VTK_DOUBLE, 1, 2, first.GetScalarsName().c_str());
  const std::array<double, 6> bounds = this->GetBounds();

  for (int end = 0; end < 2; ++end) {
    corners->SetTuple3(end, bounds.at(end), bounds.at(2 + end), bounds.at(4 + end));
    normals->SetTuple3(end, 2 * end - 1, 2 * end - 1, 2 * end - 1);
    scalars->SetTuple1(end, first.GetRange().at(end));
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
  for (Volume &volume : this->Found.Usable) {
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
      part.values = arrays.emplace_back(volume.Lend(array, colorBy.OnCells)).Get();
    }
  }
  this->ColoredBy.reset();
  Check(iso_engine_set_parts(this->Engine.get(), parts.data(), parts.size()));
  this->ColorArrays = std::move(arrays);
  this->ColoredBy = colorBy;
  this->BytesSent = 0;
  this->HasUnsent = false;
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

void Refiner::Instruct(const StepRequest &request, const Settings &settings) {
  if (!this->Engine)
    this->Engine = Create<iso_engine>(iso_engine_create);
  iso_engine *engine = this->Engine.get();
  if (!SameBits(this->LastSettings.Isovalues, settings.Isovalues)) {
    this->BytesSent = 0;
    // What new data has cost so far counts toward its first surface.
    if (this->ColoredBy)
      this->ReadBefore = this->Access.GetStats();
  }
  if (!(this->ColoredBy == settings.ColorBy))
    this->SetParts(settings.ColorBy);
  if (!(this->LastSettings == settings && this->LastViewpoint == request.From))
    this->HasUnsent = false;
  this->LastSettings = settings;
  this->LastViewpoint = request.From;

  const bool blind = settings.Detail.kind == ISO_DETAIL_PIXEL && !request.From.HasCamera;
  const iso_detail detail = blind ? iso_detail{} : settings.Detail;
  Check(iso_engine_set_isovalues(engine, settings.Isovalues.data(), settings.Isovalues.size()));
  Check(iso_engine_set_method(engine, request.From.Cull ? settings.Method : ISO_WHOLE_SURFACE));
  Check(iso_engine_set_propagation(engine, settings.Propagation));
  this->ChooseOcclusion(settings.AsksOpenGL);
  Check(iso_engine_set_detail(engine, &detail));
  Check(iso_engine_set_planes(engine, settings.Planes.data(), settings.Planes.size()));
  if (request.From.HasCamera)
    Check(iso_engine_set_camera(engine, &request.From.Camera));
  // A client holds what every rank draws.
  const auto sharers = static_cast<size_t>(request.From.SendPatches ? GetTeam().members : 1);
  const size_t forSamples = this->Access.GetCursor() ? settings.MemoryLimit / CacheDivisor : 0;
  if (this->Access.GetCursor())
    iso_cursor_set_cache(this->Access.GetCursor(), forSamples);
  iso_engine_set_memory_limit(engine, (settings.MemoryLimit - forSamples) / sharers);
  Check(iso_engine_set_reading(engine, settings.Reading));
  // Over a link, only Samples slides without sending the surface again.
  const bool slidesCheaply = !request.From.SendPatches || settings.Transfer == ISO_TRANSFER_SAMPLES;
  iso_engine_set_bricks_without_preview(engine, slidesCheaply ? BricksWithoutPreview : 0);
}

void Refiner::Count(Counts &counts) const {
  const iso_stats stats = iso_engine_stats(this->Engine.get());
  counts.Triangles = iso_scene_drawn_triangles(this->GetScene());
  counts.PatchBytes = static_cast<int64_t>(iso_scene_bytes(this->GetScene()));
  counts.TrianglesExtracted = stats.triangles_extracted;
  counts.TrianglesSlid = iso_engine_triangles_slid(this->Engine.get());
  counts.Queries = stats.queries;
  counts.QueriesSaved = stats.queries_saved;
  counts.Rounds = stats.rounds;
  counts.Rays = iso_engine_rays_cast(this->Engine.get());
  counts.UsesOpenGL = this->Occlusion != nullptr;
  counts.LacksOpenGL = this->LacksOpenGL;
  counts.Revision = iso_scene_revision(this->GetScene());
  counts.Level = stats.level;
  counts.Progress = stats.progress;
  counts.Converged = counts.Settled && stats.converged;
  counts.ShortOfMemory = stats.short_of_memory;
}

void Refiner::CountReads(Counts &counts) const {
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
  const auto ranks = static_cast<size_t>(GetTeam().members);
  const iso_send_options options = {settings.Transfer, request.MessageBytes / ranks,
                                    settings.MemoryLimit / ranks,
                                    request.Budget.preview_bricks == 0};
  iso_message message{};
  Check(iso_sender_encode(this->Sender.get(), this->Engine.get(), &options, &message));
  result.Messages.front().assign(message.bytes, message.bytes + message.size);
  this->BytesSent += static_cast<int64_t>(message.size);
  if (static_cast<double>(message.triangles) > 16 * TrianglesPerBrick)
    this->BytesPerTriangle =
        static_cast<double>(message.size) / static_cast<double>(message.triangles);
  this->HasUnsent = !message.complete;
  result.Totals.Settled = result.Totals.Settled && message.complete;
  result.Totals.Converged = result.Totals.Converged && message.complete;
}

// Over a link, a first picture fits one message, and the engine waits for the link.
bool Refiner::Refine(const StepRequest &request, iso_engine *engine) const {
  const iso_team team = GetTeam();
  iso_budget budget = request.Budget;
  iso_pace pace{};
  if (request.From.SendPatches && budget.preview_bricks > 0) {
    const double triangles =
        static_cast<double>(request.MessageBytes) / team.members / this->BytesPerTriangle;
    const int64_t inMessage = std::llround(triangles) + 1;
    pace = {engine && this->HasUnsent, MessagesForLevel * inMessage};
    budget.region_triangles = MessagesForRegion * inMessage;
    budget.seconds *= LinkPatience;
    budget.preview_bricks = std::min<int64_t>(
        budget.preview_bricks, std::llround(PreviewShare * triangles / TrianglesPerBrick) + 1);
  }
  bool settled = true;
  const GLOcclusion::Turn turn(this->Occlusion.get());
  Check(iso_team_step(&team, engine, budget, pace, &settled));
  return settled;
}

StepResult Refiner::Step(const StepRequest &request, const Settings &settings) {
  const auto start = std::chrono::steady_clock::now();
  StepResult result;
  if (request.MemoryRanOut)
    this->DropEngine();
  iso_status status = ISO_OK;
  if (this->OfWholeMesh)
    result.Totals = *this->OfWholeMesh;
  else
    status = Attempt([&] { this->Instruct(request, settings); });
  iso_engine *engine = status == ISO_OK ? this->Engine.get() : nullptr;
  const iso_status refined =
      Attempt([&] { result.Totals.Settled = this->Refine(request, engine); });
  const iso_status reported = Attempt([&] {
    result.Messages.resize(request.From.SendPatches ? 1 : 0);
    if (engine)
      this->Count(result.Totals);
    if (engine && request.From.SendPatches)
      this->Send(request, settings, result);
    result.Found = Examine(this->Found);
  });
  for (const iso_status each : {reported, refined, status, this->InputFailure})
    result.Totals.Fail(each);
  const iso_status failure = result.Totals.Failure;
  const bool unreadable = failure == ISO_BAD_STORE || failure == ISO_FILE_ERROR;
  if (unreadable)
    result.Found.Refusal = this->Access.Explain(failure);
  // A surface with holes in it could be taken for the right one.
  if (failure == ISO_OUT_OF_MEMORY || unreadable) {
    this->DropEngine();
    result.Totals.Triangles = result.Totals.PatchBytes = 0;
    result.Messages.clear();
    this->Sender.reset();
  }
  if (result.Totals.Settled && failure == ISO_OK)
    this->Access.FetchAhead();
  this->CountReads(result.Totals);
  result.Totals.BytesSent = this->BytesSent;
  for (Volume &volume : this->Found.Usable)
    result.Totals.IndexBytes += static_cast<int64_t>(iso_index_bytes(volume.GetIndex()));
  result.Totals.Seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  symmetric::AddUp(result);
  return result;
}

} // namespace isosight
