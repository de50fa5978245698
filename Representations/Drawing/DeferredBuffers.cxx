#include "DeferredBuffers.h"

#include <algorithm>
#include <iterator>

namespace isosight {
namespace {

// VTK maps colours into an array of its own, which this keeps small.
constexpr size_t PatchesColoredTogether = 2048;

GLsizei VertexSize(bool colored) {
  return static_cast<GLsizei>(iso_deferred_vertex_floats(colored) * sizeof(float));
}

} // namespace

std::vector<const void *> DeferredBuffers::ColorsOf(const iso_scene *scene,
                                                    const Coloring &coloring) {
  this->Colors.resize(iso_scene_slot_count(scene));
  for (size_t slot = 0; slot < this->Colors.size(); ++slot)
    if (const iso_patch *patch = iso_scene_patch(scene, slot);
        !patch || patch->serial != this->Colors[slot].Serial)
      this->Colors[slot] = {};

  const iso_patch *const *drawn = iso_scene_drawn(scene);
  const size_t count = iso_scene_drawn_count(scene);
  std::vector<const iso_patch *> missing;
  std::copy_if(drawn, drawn + count, std::back_inserter(missing),
               [&](const iso_patch *patch) { return this->Colors[patch->slot].Serial == 0; });
  const char *next = nullptr;
  for (size_t i = 0; i < missing.size(); ++i) {
    if (i % PatchesColoredTogether == 0)
      next = static_cast<const char *>(
          coloring.Compute(&missing[i], std::min(PatchesColoredTogether, missing.size() - i)));
    const size_t size = missing[i]->vertex_count * coloring.BytesPerVertex;
    this->Colors[missing[i]->slot] = {missing[i]->serial, {next, next + size}};
    next += size;
  }

  std::vector<const void *> ofPatch(count);
  for (size_t i = 0; i < count; ++i)
    ofPatch[i] = this->Colors[drawn[i]->slot].Bytes.data();
  return ofPatch;
}

bool DeferredBuffers::Build(const iso_scene *scene, const Coloring &coloring, iso_sieve *culler,
                            const iso_camera &camera) {
  iso_deferred deferred{};
  if (iso_sieve_defer(culler, scene, &camera, &deferred) != ISO_OK)
    return false;
  this->IsColored = coloring.BytesPerVertex > 0;
  const int64_t kept = iso_sieve_kept_before(culler, iso_scene_drawn_count(scene));
  // Kept triangles share no vertices, and are written again for each picture.
  if (kept > deferred.fragment_count || !FragmentBuffers::CanHold(deferred, this->IsColored))
    return false;

  const auto ofPatch =
      this->IsColored ? this->ColorsOf(scene, coloring) : std::vector<const void *>{};
  const iso_vertex_colors given = {coloring.GetType(), ofPatch.data()};
  const iso_vertex_colors *colors = this->IsColored ? &given : nullptr;
  this->VertexCount = static_cast<GLsizei>(3 * kept);
  this->Vertices.Fill(3 * kept * VertexSize(this->IsColored), [&](void *to) {
    iso_sieve_write_vertices(culler, colors, static_cast<float *>(to));
  });
  this->Fragments.Upload(deferred, camera, this->IsColored,
                         [&](float *to) { iso_sieve_write_fragments(culler, colors, to); });
  return true;
}

bool DeferredBuffers::Update(const iso_scene *scene, const Coloring &coloring, iso_sieve *culler,
                             const iso_camera &camera) {
  if (coloring.Version != this->ColorVersion)
    this->Colors.clear();
  else if (this->BuiltFor && iso_cameras_are_equal(&camera, &*this->BuiltFor) &&
           iso_scene_revision(scene) == this->Revision)
    return this->IsWorthwhile;
  this->BuiltFor.reset();
  this->ColorVersion = coloring.Version;
  this->Revision = iso_scene_revision(scene);
  try {
    this->IsWorthwhile = this->Build(scene, coloring, culler, camera);
  } catch (const std::bad_alloc &) {
    this->IsWorthwhile = false;
  }
  if (!this->IsWorthwhile)
    this->ReleaseMemory();
  this->BuiltFor = camera;
  return this->IsWorthwhile;
}

int64_t DeferredBuffers::DrawTriangles(const AttributeLocations &locations) const {
  if (this->VertexCount == 0)
    return 0;
  const GLsizei stride = VertexSize(this->IsColored);
  glBindBuffer(GL_ARRAY_BUFFER, this->Vertices.Name);
  SetAttribute(locations.Position, 3, GL_FLOAT, 0, stride);
  SetAttribute(locations.Normal, 3, GL_FLOAT, 3 * sizeof(float), stride);
  SetAttribute(locations.TextureCoordinates, 2, GL_FLOAT, 6 * sizeof(float), stride);
  SetAttribute(locations.Color, 4, GL_FLOAT, 6 * sizeof(float), stride);
  glDrawArrays(GL_TRIANGLES, 0, this->VertexCount);
  glBindBuffer(GL_ARRAY_BUFFER, 0);
  return this->VertexCount / 3;
}

void DeferredBuffers::ReleaseMemory() {
  this->Colors = std::vector<PatchColors>();
  this->Vertices.Release();
  this->Fragments.Release();
}

void DeferredBuffers::Release() {
  this->ReleaseMemory();
  this->BuiltFor.reset();
}

} // namespace isosight
