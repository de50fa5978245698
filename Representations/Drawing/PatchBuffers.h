// One scene's patches in OpenGL's memory. Only new patches are uploaded, into large pages that are
// drawn with one call each.
#ifndef IsoSight_PatchBuffers_h
#define IsoSight_PatchBuffers_h

#include "GLBuffers.h"

#include <isosight/sieve.h>

#include <optional>
#include <vector>

namespace isosight {

// All but the destructor need the context to be current.
class PatchBuffers {
public:
  // Throws std::bad_alloc when OpenGL has no more memory. A translucent surface needs the whole
  // mesh's order, since depth peeling blends all but the first few layers as they come.
  void Update(const iso_scene *scene, const Coloring &coloring, bool inMeshOrder);
  // Call it after Update. Draw then leaves out the triangles that cover no pixel for that camera.
  // With no camera, it draws all of them.
  void Cull(const iso_scene *scene, iso_sieve *culler, const iso_camera *camera);
  // Returns the number of triangles.
  int64_t Draw(const AttributeLocations &locations) const;
  void Release();

private:
  struct Page {
    GLuint Vertices = 0; // all positions, then all normals, then all colours
    GLuint Indices = 0;
    size_t VertexCount = 0;
    size_t IndexCount = 0;
    std::vector<GLsizei> DrawCounts;
    std::vector<const void *> DrawOffsets;
    std::vector<GLint> DrawBases;
    // Ranges of CulledIndices: one for each run of patches that lie in this page.
    std::vector<GLsizei> CulledCounts;
    std::vector<const void *> CulledOffsets;
  };

  struct Place {
    uint64_t Serial = 0;
    uint64_t Shape = 0;
    uint32_t Page = 0;
    uint32_t FirstVertex = 0;
    uint32_t FirstIndex = 0;
  };

  void Forget();
  void AddPage();
  void WriteVertices(const Page &page, const iso_patch *const *patches, size_t count,
                     const Coloring &coloring) const;
  std::vector<const iso_patch *> MoveInPlace(const std::vector<const iso_patch *> &patches,
                                             const Coloring &coloring);
  size_t UploadSome(const iso_patch *const *patches, size_t count, const Coloring &coloring);

  std::vector<Page> Pages;
  size_t OpenPage = 0;
  std::vector<Place> Places; // by the patch's slot
  size_t UploadedVertices = 0;
  uint64_t Revision = 0;
  uint64_t ColorVersion = 0;
  bool InMeshOrder = false;

  ScratchBuffer CulledIndices;
  std::optional<iso_camera> CulledFor;
};

} // namespace isosight

#endif
