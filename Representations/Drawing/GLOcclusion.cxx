#include "GLOcclusion.h"

#include "GLBuffers.h"
#include "Handle.h"

#include <vtkOpenGLRenderWindow.h>
#include <vtkPVRenderingCapabilitiesInformation.h>

#include <algorithm>
#include <array>
#include <vector>

namespace isosight {
namespace {

constexpr const char *DepthVertexShader = R"(#version 150
uniform mat4 toClip;
in vec3 position;
void main() { gl_Position = toClip * vec4(position, 1.0); })";
constexpr const char *DepthFragmentShader = "#version 150\nvoid main() {}";

constexpr std::array<GLfloat, 16> Identity = {1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
constexpr std::array<GLushort, 14> BoxStrip = {6, 7, 4, 5, 1, 7, 3, 6, 2, 4, 0, 1, 2, 3};

template <typename T> void Upload(GLenum target, const T *items, size_t count) {
  glBufferData(target, static_cast<GLsizeiptr>(count * sizeof(T)), items, GL_STREAM_DRAW);
}

} // namespace

// Its OpenGL objects are freed with its context.
struct GLOcclusion::Device {
  vtkSmartPointer<vtkOpenGLRenderWindow> Window;
  GLint MatrixLocation = -1;
  std::array<GLsizei, 2> Size{};
  bool Fits = false; // else nothing can be said to be hidden
  std::array<GLfloat, 16> ToClip{};
  std::vector<GLuint> Queries;
  size_t Asked = 0;
  std::vector<GLfloat> Positions;
  std::vector<GLuint> Indices;

  bool SetUp() {
    const GLuint program = glCreateProgram();
    for (const auto &[kind, source] : {std::pair{GL_VERTEX_SHADER, DepthVertexShader},
                                       std::pair{GL_FRAGMENT_SHADER, DepthFragmentShader}}) {
      const GLuint shader = glCreateShader(kind);
      glShaderSource(shader, 1, &source, nullptr);
      glCompileShader(shader);
      glAttachShader(program, shader);
    }
    glBindAttribLocation(program, 0, "position");
    glLinkProgram(program);
    glUseProgram(program);
    this->MatrixLocation = glGetUniformLocation(program, "toClip");

    GLuint name = 0;
    glGenVertexArrays(1, &name);
    glBindVertexArray(name);
    for (const GLenum target : {GL_ARRAY_BUFFER, GL_ELEMENT_ARRAY_BUFFER}) {
      glGenBuffers(1, &name);
      glBindBuffer(target, name);
    }
    glEnableVertexAttribArray(0);
    glVertexAttribPointer(0, 3, GL_FLOAT, GL_FALSE, 0, nullptr);
    glGenFramebuffers(1, &name);
    glBindFramebuffer(GL_FRAMEBUFFER, name);
    glGenRenderbuffers(1, &name);
    glBindRenderbuffer(GL_RENDERBUFFER, name);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, GL_DEPTH_ATTACHMENT, GL_RENDERBUFFER, name);
    glDrawBuffer(GL_NONE);
    glReadBuffer(GL_NONE);
    for (const GLenum unwanted : {GL_BLEND, GL_CULL_FACE, GL_MULTISAMPLE, GL_SCISSOR_TEST})
      glDisable(unwanted);
    glEnable(GL_DEPTH_TEST);
    glDepthFunc(GL_LEQUAL);
    glClearDepth(1);
    // Boxes are widened for a card that snaps vertices at least this finely.
    return this->MatrixLocation >= 0 && IntegerOf(GL_SUBPIXEL_BITS) >= 8;
  }

  void Begin(const iso_camera *camera) {
    if (this->Size != std::array<GLsizei, 2>{camera->width, camera->height}) {
      this->Size = {camera->width, camera->height};
      glRenderbufferStorage(GL_RENDERBUFFER, GL_DEPTH_COMPONENT24, camera->width, camera->height);
      this->Fits = glGetError() == GL_NO_ERROR &&
                   glCheckFramebufferStatus(GL_FRAMEBUFFER) == GL_FRAMEBUFFER_COMPLETE;
    }
    std::transform(camera->world_to_clip, camera->world_to_clip + 16, this->ToClip.begin(),
                   [](double entry) { return static_cast<GLfloat>(entry); });
    this->Asked = 0;
    glViewport(0, 0, camera->width, camera->height);
    glDepthMask(GL_TRUE);
    glClear(GL_DEPTH_BUFFER_BIT);
  }

  void Draw(const iso_patch *const *patches, size_t count) {
    this->Positions.clear();
    this->Indices.clear();
    for (const iso_patch *const *patch = patches; patch < patches + count; ++patch) {
      const auto base = static_cast<GLuint>(this->Positions.size() / 3);
      const size_t first = this->Indices.size();
      this->Positions.insert(this->Positions.end(), (*patch)->positions,
                             (*patch)->positions + size_t{3} * (*patch)->vertex_count);
      this->Indices.resize(first + size_t{3} * (*patch)->triangle_count);
      std::transform((*patch)->corners, (*patch)->corners + size_t{3} * (*patch)->triangle_count,
                     &this->Indices[first], [base](uint16_t corner) { return base + corner; });
    }
    Upload(GL_ARRAY_BUFFER, this->Positions.data(), this->Positions.size());
    Upload(GL_ELEMENT_ARRAY_BUFFER, this->Indices.data(), this->Indices.size());
    glUniformMatrix4fv(this->MatrixLocation, 1, GL_TRUE, this->ToClip.data());
    glDepthMask(GL_TRUE);
    glDrawElements(GL_TRIANGLES, static_cast<GLsizei>(this->Indices.size()), GL_UNSIGNED_INT,
                   nullptr);
  }

  void Ask(const iso_query_box *boxes, size_t count) {
    if (const size_t have = this->Queries.size(); have < this->Asked + count) {
      this->Queries.resize(this->Asked + count);
      glGenQueries(static_cast<GLsizei>(this->Queries.size() - have), &this->Queries[have]);
    }
    Upload(GL_ARRAY_BUFFER, boxes, count);
    Upload(GL_ELEMENT_ARRAY_BUFFER, BoxStrip.data(), BoxStrip.size());
    glUniformMatrix4fv(this->MatrixLocation, 1, GL_TRUE, Identity.data());
    glDepthMask(GL_FALSE);
    for (size_t i = 0; i < count; ++i) {
      glBeginQuery(GL_SAMPLES_PASSED, this->Queries[this->Asked++]);
      glDrawElementsBaseVertex(GL_TRIANGLE_STRIP, BoxStrip.size(), GL_UNSIGNED_SHORT, nullptr,
                               static_cast<GLint>(8 * i));
      glEndQuery(GL_SAMPLES_PASSED);
    }
  }

  // Once the last has its answer, so have the others.
  void Collect(uint8_t *exposed) {
    while (this->Asked > 0) {
      GLuint samples = 1;
      glGetQueryObjectuiv(this->Queries[--this->Asked], GL_QUERY_RESULT, &samples);
      exposed[this->Asked] = samples > 0 || !this->Fits;
    }
  }

  template <auto Method, typename... Arguments>
  static bool Call(void *device, Arguments... arguments) {
    return Attempt([&] { (static_cast<Device *>(device)->*Method)(arguments...); }) == ISO_OK &&
           glGetError() != GL_OUT_OF_MEMORY;
  }
};

GLOcclusion::GLOcclusion()
    : State(new Device), Calls{this->State.get(), Device::Call<&Device::Begin>,
                               Device::Call<&Device::Draw>, Device::Call<&Device::Ask>,
                               Device::Call<&Device::Collect>} {}

// A window makes its context current as it closes.
GLOcclusion::~GLOcclusion() {
  if (!this->State->Window)
    return;
  const ScopedContext context(this);
  this->State->Window->Finalize();
}

std::unique_ptr<GLOcclusion> GLOcclusion::Create() {
  using Capabilities = vtkPVRenderingCapabilitiesInformation;
  const SuspendedContext earlier;
  std::unique_ptr<GLOcclusion> made(new GLOcclusion);
  auto &window = made->State->Window;
  window = vtkOpenGLRenderWindow::SafeDownCast(Capabilities::NewOffscreenRenderWindow());
  if (!window)
    return nullptr;
  bool works = false;
  {
    const ScopedContext context(made.get());
    // Opening a window where there is no display would end the process.
    if (Capabilities::Supports(Capabilities::GetLocalCapabilities(), Capabilities::OPENGL)) {
      window->SetSize(16, 16);
      window->SetMultiSamples(0);
      window->Initialize();
      window->MakeCurrent();
      works = window->IsCurrent() && made->State->SetUp();
    }
  }
  return works ? std::move(made) : nullptr;
}

GLOcclusion::ScopedContext::ScopedContext(const GLOcclusion *occlusion) : Owner(occlusion) {
  if (!this->Owner)
    return;
  this->Earlier.emplace();
  this->Owner->State->Window->PushContext();
}

// If no context was current before, popping leaves ours, and the next scope would go back to it.
GLOcclusion::ScopedContext::~ScopedContext() {
  if (!this->Owner)
    return;
  this->Owner->State->Window->PopContext();
  this->Owner->State->Window->ReleaseCurrent();
}

} // namespace isosight
