#include "FragmentBuffers.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkOpenGLState.h>
#include <vtkShaderProgram.h>
#include <vtkTextureUnitManager.h>

#include <cstddef>
#include <cstring>
#include <vector>

namespace isosight {
namespace {

// A corner of a span's rectangle, where in the texture its fragments are, and its first and last
// pixel.
struct SpanCorner {
  GLint X, Y, FragmentAtOrigin, Width;
  std::array<GLint, 4> Limits;
};

// A texel has four floats.
int TexelsPerFragment(bool colored) {
  return iso_fragment_floats(colored) / 4;
}

} // namespace

bool FragmentBuffers::CanHold(const iso_deferred &layout, bool colored) {
  return layout.fragment_count * TexelsPerFragment(colored) <=
         IntegerOf(GL_MAX_TEXTURE_BUFFER_SIZE) / 2;
}

void FragmentBuffers::WriteSpans(const iso_deferred &layout) {
  std::vector<SpanCorner> corners;
  for (const iso_pixel_span *span = layout.spans; span < layout.spans + layout.span_count; ++span)
    for (const int corner : {0, 1, 2, 2, 1, 3})
      corners.push_back(
          {span->x + (corner & 1) * span->width,
           span->y + (corner >> 1) * span->height,
           static_cast<GLint>(span->first_fragment) - span->y * span->width - span->x,
           span->width,
           {span->x, span->y, span->x + span->width - 1, span->y + span->height - 1}});
  const size_t bytes = corners.size() * sizeof(SpanCorner);
  this->Spans.Fill(bytes, [&](void *to) { std::memcpy(to, corners.data(), bytes); });
  this->SpanCorners = layout.fragment_count > 0 ? static_cast<GLsizei>(corners.size()) : 0;
}

void FragmentBuffers::Upload(const iso_deferred &layout, const iso_camera &camera, bool colored,
                             const std::function<void(float *)> &write) {
  this->IsColored = colored;
  this->Size = {static_cast<GLfloat>(camera.width), static_cast<GLfloat>(camera.height)};
  if (!this->Texture)
    glGenTextures(1, &this->Texture);
  this->Fragments.Fill(layout.fragment_count * iso_fragment_floats(colored) * sizeof(float),
                       [&](void *to) { write(static_cast<float *>(to)); });
  this->WriteSpans(layout);
}

void FragmentBuffers::Draw(vtkOpenGLRenderWindow *context, vtkShaderProgram *program) const {
  if (this->SpanCorners == 0)
    return;
  const int unit = context->GetTextureUnitManager()->Allocate();
  if (unit < 0)
    throw std::bad_alloc();
  context->GetState()->vtkglActiveTexture(GL_TEXTURE0 + unit);
  glBindTexture(GL_TEXTURE_BUFFER, this->Texture);
  glTexBuffer(GL_TEXTURE_BUFFER, GL_RGBA32F, this->Fragments.Name);
  program->SetUniformi("isoFragments", unit);
  program->SetUniformi("isoTexels", TexelsPerFragment(this->IsColored));
  std::array<GLfloat, 4> viewport{};
  glGetFloatv(GL_VIEWPORT, viewport.data());
  program->SetUniform4f("isoViewport", viewport.data());
  program->SetUniform2f("isoSize", this->Size.data());

  glBindBuffer(GL_ARRAY_BUFFER, this->Spans.Name);
  for (const auto &[name, start] : {std::pair{"isoSpanCorner", offsetof(SpanCorner, X)},
                                    std::pair{"isoSpanLimits", offsetof(SpanCorner, Limits)}}) {
    const GLint location = glGetAttribLocation(program->GetHandle(), name);
    glEnableVertexAttribArray(location);
    glVertexAttribIPointer(location, 4, GL_INT, sizeof(SpanCorner), Offset(start));
  }
  glDrawArrays(GL_TRIANGLES, 0, this->SpanCorners);
  glBindBuffer(GL_ARRAY_BUFFER, 0);
  glBindTexture(GL_TEXTURE_BUFFER, 0);
  context->GetTextureUnitManager()->Free(unit);
}

void FragmentBuffers::Release() {
  this->Spans.Release();
  this->Fragments.Release();
  glDeleteTextures(1, &this->Texture);
  *this = {};
}

} // namespace isosight
