// One picture of a scene in OpenGL's memory: the fragments that the sieve has made, and the few
// triangles that it leaves to the renderer. No patch is uploaded.
#ifndef IsoSight_DeferredBuffers_h
#define IsoSight_DeferredBuffers_h

#include "GLBuffers.h"

#include <isosight/sieve.h>

#include <optional>
#include <vector>

class vtkOpenGLRenderWindow;
class vtkShaderProgram;

namespace isosight {

// All but the destructor need the context to be current.
class DeferredBuffers {
public:
  // False if the picture is better drawn from the patches, as when memory is short.
  bool Update(const iso_scene *scene, const Coloring &coloring, iso_sieve *sieve,
              const iso_camera &camera);
  // Returns their number.
  int64_t DrawTriangles(const AttributeLocations &locations) const;
  // With a program that MakeDeferred has rewritten.
  void DrawFragments(vtkOpenGLRenderWindow *context, vtkShaderProgram *program);
  void Release();

private:
  struct PatchColors {
    uint64_t Serial = 0;
    std::vector<char> Bytes;
  };

  bool Build(const iso_scene *scene, const Coloring &coloring, iso_sieve *sieve,
             const iso_camera &camera);
  std::vector<const void *> ColorsOf(const iso_scene *scene, const Coloring &coloring);
  void WriteSpans(const iso_deferred &deferred);
  void ReleaseMemory();

  std::optional<iso_camera> BuiltFor;
  uint64_t Revision = 0;
  uint64_t ColorVersion = 0;
  bool Pays = false;
  bool IsColored = false;

  std::vector<PatchColors> Colors; // by the patch's slot
  ScratchBuffer Vertices;
  ScratchBuffer Spans;
  ScratchBuffer Fragments;
  GLuint Texture = 0;
  GLsizei VertexCount = 0;
  GLsizei SpanCorners = 0;
};

} // namespace isosight

#endif
