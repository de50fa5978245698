// What the classes that hand scenes to OpenGL share. A scene is a list of patches, and a patch
// holds the triangles of one brick of 8 x 8 x 8 cells.
#ifndef IsoSight_GLBuffers_h
#define IsoSight_GLBuffers_h

#include "OpenGL.h"

#include <isosight/image.h>

#include <functional>
#include <new>

namespace isosight {

// How patches are coloured: not at all, by two texture coordinates, or by RGBA bytes.
struct Coloring {
  size_t BytesPerVertex = 0;
  uint64_t Version = 0; // changes whenever uploaded colours are out of date
  // The colours of these patches' vertices, one after another, valid until the next call.
  std::function<const void *(const iso_patch *const *patches, size_t count)> Compute;
  // The same for an image's values.
  std::function<const void *(const iso_image *image)> ComputeForImage;

  iso_type GetType() const { return this->BytesPerVertex == 4 ? ISO_UINT8 : ISO_FLOAT32; }
};

// Where a shader program takes each attribute, or -1.
struct AttributeLocations {
  GLint Position;
  GLint Normal;
  GLint TextureCoordinates;
  GLint Color;
};

inline const void *Offset(size_t bytes) {
  return reinterpret_cast<const void *>(bytes); // NOLINT(performance-no-int-to-ptr)
}

// The copy target leaves alone the bindings that VTK relies on. These two throw std::bad_alloc.
template <typename Write>
void WriteRange(GLuint buffer, size_t start, size_t size, bool wholly, const Write &write) {
  glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
  void *memory = glMapBufferRange(GL_COPY_WRITE_BUFFER, static_cast<GLintptr>(start),
                                  static_cast<GLsizeiptr>(size),
                                  GL_MAP_WRITE_BIT | (wholly ? GL_MAP_INVALIDATE_RANGE_BIT : 0));
  if (!memory)
    throw std::bad_alloc();
  write(static_cast<char *>(memory));
  glUnmapBuffer(GL_COPY_WRITE_BUFFER);
}

inline void Allocate(GLuint &buffer, size_t size) {
  if (!buffer)
    glGenBuffers(1, &buffer);
  glBindBuffer(GL_COPY_WRITE_BUFFER, buffer);
  glBufferData(GL_COPY_WRITE_BUFFER, static_cast<GLsizeiptr>(size), nullptr, GL_DYNAMIC_DRAW);
  if (glGetError() == GL_OUT_OF_MEMORY)
    throw std::bad_alloc();
}

// A buffer that is written anew for each picture.
struct ScratchBuffer {
  GLuint Name = 0;
  size_t Capacity = 0;

  template <typename Write> void Fill(size_t size, const Write &write) {
    if (size > this->Capacity || size < this->Capacity / 4)
      Allocate(this->Name, this->Capacity = size + size / 2);
    if (size > 0)
      WriteRange(this->Name, 0, size, true, write);
  }

  void Release() {
    glDeleteBuffers(1, &this->Name);
    *this = {};
  }
};

inline void SetAttribute(GLint location, GLint size, GLenum type, size_t start,
                         GLsizei stride = 0) {
  if (location < 0)
    return;
  glEnableVertexAttribArray(location);
  glVertexAttribPointer(location, size, type, type == GL_UNSIGNED_BYTE, stride, Offset(start));
}

inline GLint IntegerOf(GLenum name) {
  GLint value = 0;
  glGetIntegerv(name, &value);
  return value;
}

} // namespace isosight

#endif
