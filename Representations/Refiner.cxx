#include "Refiner.h"

#include "MeshBuilder.h"

#include <vtkPointData.h>
#include <vtkPoints.h>

#include <cstring>

namespace isosight {
namespace {

// ParaView gathers the ranks' messages with 32-bit sizes.
constexpr size_t MessageBytes = 4 << 20;

bool SameBits(const std::vector<double> &a, const std::vector<double> &b) {
  return a.size() == b.size() &&
         (a.empty() || std::memcmp(a.data(), b.data(), a.size() * sizeof(double)) == 0);
}

} // namespace

void Refiner::Release() {
  if (this->Engine)
    iso_engine_set_parts(this->Engine.get(), nullptr, 0);
  this->ColoredBy.reset();
  this->ColorArrays.clear();
  this->Found = {};
  this->WholeMeshTriangles.reset();
}

// An engine that is merely emptied keeps its memory for the next surface.
void Refiner::DropEngine() {
  this->Engine.reset();
  this->ColoredBy.reset();
}

void Refiner::SetInput(const DatedData &input, const ArrayChoice &choice) {
  this->Release();
  this->InputFailure = Attempt([&] {
    this->Found = FindVolumes(input, choice);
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
                                                       const std::vector<double> &isovalues) {
  this->DropEngine();
  auto mesh = NewOutputFor(input);
  const iso_status status = Attempt([&] {
    const auto silently = [](double) { return true; };
    MeshOptions options{isovalues};
    options.OriginalIds = true;
    BuildIndices(this->Found, silently);
    FillOutput(this->Found, options, silently, input, mesh);
  });
  if (status != ISO_OK)
    this->InputFailure = status;
  this->WholeMeshTriangles = mesh->GetNumberOfElements(vtkDataObject::CELL);
  return mesh;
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
  const int component = first.Get().field.components == 1 ? 0 : first.Get().component;
  for (int end = 0; end < 2; ++end) {
    corners->SetTuple3(end, bounds.at(end), bounds.at(2 + end), bounds.at(4 + end));
    normals->SetTuple3(end, 2 * end - 1, 2 * end - 1, 2 * end - 1);
    scalars->SetTuple1(end, first.GetArray()->GetFiniteRange(component)[end]);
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
    } else if (array && array->GetNumberOfTuples() ==
                            volume.GetDataSet()->GetNumberOfElements(association)) {
      part.values = arrays.emplace_back(array, colorBy.OnCells).Get();
    }
  }
  this->ColoredBy.reset();
  Check(iso_engine_set_parts(this->Engine.get(), parts.data(), parts.size()));
  this->ColorArrays = std::move(arrays);
  this->ColoredBy = colorBy;
  this->BytesSent = 0;
}

void Refiner::Refine(const StepRequest &request, const Settings &settings, StepResult &result) {
  if (!this->Engine)
    this->Engine = Create<iso_engine>(iso_engine_create);
  iso_engine *engine = this->Engine.get();
  if (!(this->ColoredBy == settings.ColorBy))
    this->SetParts(settings.ColorBy);
  if (!SameBits(this->Isovalues, settings.Isovalues))
    this->BytesSent = 0;
  this->Isovalues = settings.Isovalues;
  Check(iso_engine_set_isovalues(engine, this->Isovalues.data(), this->Isovalues.size()));
  Check(iso_engine_set_method(engine, request.From.Cull ? ISO_VISIBILITY_MAPS : ISO_WHOLE_SURFACE));
  if (request.From.Cull)
    Check(iso_engine_set_camera(engine, &request.From.Camera));
  iso_engine_set_memory_limit(engine, settings.MemoryLimit);
  result.Totals.Failure = iso_engine_step(engine, request.Budget);

  const iso_stats stats = iso_engine_stats(engine);
  Counts &counts = result.Totals;
  counts.Triangles = iso_scene_drawn_triangles(this->GetScene());
  counts.PatchBytes = static_cast<int64_t>(iso_scene_bytes(this->GetScene()));
  counts.TrianglesExtracted = stats.triangles_extracted;
  counts.Queries = stats.queries;
  counts.QueriesSaved = stats.queries_saved;
  counts.Rounds = stats.rounds;
  counts.Progress = stats.progress;
  counts.Converged = stats.converged;
  counts.Settled = stats.settled;
  if (request.From.SendPatches)
    this->Send(request, settings, result);
}

void Refiner::Send(const StepRequest &request, const Settings &settings, StepResult &result) {
  if (!this->Sender)
    this->Sender = Create<iso_sender>(iso_sender_create);
  if (request.Resend)
    iso_sender_restart(this->Sender.get());
  iso_message message{};
  const iso_send_options options = {ISO_TRANSFER_TRIANGLES, MessageBytes, settings.MemoryLimit,
                                    true};
  Check(iso_sender_encode(this->Sender.get(), this->Engine.get(), &options, &message));
  result.Messages.front().assign(message.bytes, message.bytes + message.size);
  this->BytesSent += static_cast<int64_t>(message.size);
  result.Totals.Converged = result.Totals.Converged && message.complete;
  result.Totals.Settled = result.Totals.Settled && message.complete;
}

StepResult Refiner::Step(const StepRequest &request, const Settings &settings) {
  StepResult result;
  if (request.MemoryRanOut)
    this->DropEngine();
  const iso_status status = Attempt([&] {
    result.Messages.resize(request.From.SendPatches ? 1 : 0);
    if (this->WholeMeshTriangles)
      result.Totals.Triangles = result.Totals.TrianglesExtracted = *this->WholeMeshTriangles;
    else
      this->Refine(request, settings, result);
    result.Found = Examine(this->Found);
    Check(this->InputFailure);
  });
  result.Totals.Fail(status == ISO_OK ? result.Totals.Failure : status);
  if (result.Totals.Failure == ISO_OUT_OF_MEMORY) {
    this->DropEngine();
    result.Totals.Triangles = result.Totals.PatchBytes = 0;
  }
  result.Totals.BytesSent = this->BytesSent;
  for (const auto &index : this->Indices)
    result.Totals.IndexBytes += static_cast<int64_t>(iso_index_bytes(index.get()));
  return result;
}

} // namespace isosight
