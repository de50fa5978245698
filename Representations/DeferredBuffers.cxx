#include "DeferredBuffers.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>
#include <vtkTextureUnitManager.h>

#include <array>
#include <cstring>

namespace isosight {
namespace {

constexpr size_t Texel = 4 * sizeof(float);
// VTK maps colours into an array of its own, which this keeps small.
constexpr size_t PatchesColoredTogether = 2048;

// A corner of a span's rectangle, and where in the texture its fragments are.
struct SpanCorner {
  GLint X, Y, FragmentAtOrigin, Width;
};

GLsizei VertexSize(bool colored) {
  return static_cast<GLsizei>((colored ? 10 : 6) * sizeof(float));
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

void DeferredBuffers::WriteSpans(const iso_deferred &deferred) {
  std::vector<SpanCorner> corners;
  for (const iso_pixel_span *span = deferred.spans; span < deferred.spans + deferred.span_count;
       ++span)
    for (const int corner : {0, 1, 2, 2, 1, 3})
      corners.push_back({span->x + (corner & 1) * span->width,
                         span->y + (corner >> 1) * span->height,
                         static_cast<GLint>(span->first_fragment) - span->y * span->width - span->x,
                         span->width});
  const size_t bytes = corners.size() * sizeof(SpanCorner);
  this->Spans.Fill(bytes, [&](void *to) { std::memcpy(to, corners.data(), bytes); });
  this->SpanCorners = deferred.fragment_count > 0 ? static_cast<GLsizei>(corners.size()) : 0;
}

bool DeferredBuffers::Build(const iso_scene *scene, const Coloring &coloring, iso_sieve *sieve,
                            const iso_camera &camera) {
  iso_deferred deferred{};
  if (iso_sieve_defer(sieve, scene, &camera, &deferred) != ISO_OK)
    return false;
  this->IsColored = coloring.BytesPerVertex > 0;
  const int64_t texels = deferred.fragment_count * (this->IsColored ? 2 : 1);
  const int64_t kept = iso_sieve_kept_before(sieve, iso_scene_drawn_count(scene));
  // Kept triangles share no vertices, and are written again for each picture.
  if (kept > deferred.fragment_count || texels > IntegerOf(GL_MAX_TEXTURE_BUFFER_SIZE) / 2)
    return false;

  const auto ofPatch =
      this->IsColored ? this->ColorsOf(scene, coloring) : std::vector<const void *>{};
  const iso_vertex_colors given = {coloring.BytesPerVertex == 4 ? ISO_UINT8 : ISO_FLOAT32,
                                   ofPatch.data()};
  const iso_vertex_colors *colors = this->IsColored ? &given : nullptr;
  this->VertexCount = static_cast<GLsizei>(3 * kept);
  this->Vertices.Fill(3 * kept * VertexSize(this->IsColored), [&](void *to) {
    iso_sieve_write_vertices(sieve, colors, static_cast<float *>(to));
  });
  this->Fragments.Fill(texels * Texel, [&](void *to) {
    iso_sieve_write_fragments(sieve, colors, static_cast<float *>(to));
  });
  this->WriteSpans(deferred);
  return true;
}

bool DeferredBuffers::Update(const iso_scene *scene, const Coloring &coloring, iso_sieve *sieve,
                             const iso_camera &camera) {
  if (coloring.Version != this->ColorVersion)
    this->Colors.clear();
  else if (this->BuiltFor && IsSameCamera(camera, *this->BuiltFor) &&
           iso_scene_revision(scene) == this->Revision)
    return this->Pays;
  this->BuiltFor.reset();
  this->ColorVersion = coloring.Version;
  this->Revision = iso_scene_revision(scene);
  try {
    this->Pays = this->Build(scene, coloring, sieve, camera);
  } catch (const std::bad_alloc &) {
    this->Pays = false;
  }
  if (!this->Pays)
    this->ReleaseMemory();
  this->BuiltFor = camera;
  return this->Pays;
}

int64_t DeferredBuffers::DrawTriangles(const AttributeLocations &locations) const {
  if (this->VertexCount == 0)
    return 0;
  const GLsizei stride = VertexSize(this->IsColored);
  glBindBuffer(GL_ARRAY_BUFFER, this->Vertices.Name);
  Point(locations.Position, 3, GL_FLOAT, 0, stride);
  Point(locations.Normal, 3, GL_FLOAT, 3 * sizeof(float), stride);
  Point(locations.TextureCoordinates, 2, GL_FLOAT, 6 * sizeof(float), stride);
  Point(locations.Color, 4, GL_FLOAT, 6 * sizeof(float), stride);
  glDrawArrays(GL_TRIANGLES, 0, this->VertexCount);
  glBindBuffer(GL_ARRAY_BUFFER, 0);
  return this->VertexCount / 3;
}

void DeferredBuffers::DrawFragments(vtkOpenGLRenderWindow *context, vtkShaderProgram *program) {
  if (this->SpanCorners == 0)
    return;
  const int unit = context->GetTextureUnitManager()->Allocate();
  if (unit < 0)
    throw std::bad_alloc();
  if (!this->Texture)
    glGenTextures(1, &this->Texture);
  context->GetState()->vtkglActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_BUFFER, this->Texture);
  glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, this->Fragments.Name);
  program->SetUniformi("isoFragments", unit);
  program->SetUniformi("isoTexels", this->IsColored ? 2 : 1);
  std::array<GLfloat, 4> viewport{};
  glGetFloatv(GL_VIEWPORT, viewport.data());
  program->SetUniform4f("isoViewport", viewport.data());

  const GLint location = glGetAttribLocation(program->GetHandle(), "isoSpanCorner");
  glBindBuffer(GL_ARRAY_BUFFER, this->Spans.Name);
  glEnableVertexAttribArray(location);
  glVertexAttribIPointer(location, 4, GL_INT, 0, nullptr);
  glDrawArrays(GL_TRIANGLES, 0, this->SpanCorners);
  glBindBuffer(GL_ARRAY_BUFFER, 0);
  glBindTexture(GL_TEXTURE_BUFFER, 0);
  context->GetTextureUnitManager()->Free(unit);
}

void DeferredBuffers::ReleaseMemory() {
  this->Colors = std::vector<PatchColors>();
  for (ScratchBuffer *buffer : {&this->Vertices, &this->Spans, &this->Fragments})
    buffer->Release();
  glDeleteTextures(1, &this->Texture);
  this->Texture = 0;
}

void DeferredBuffers::Release() {
  this->ReleaseMemory();
  this->BuiltFor.reset();
}

} // namespace isosight
