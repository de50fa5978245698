// One picture of a scene, prepared for deferred shading. Core rasterises the triangles itself, and
// OpenGL gets the resulting fragments, plus the few triangles at whose pixels its own rounding must
// decide. No patch is uploaded.
#ifndef IsoSight_DeferredBuffers_h
#define IsoSight_DeferredBuffers_h

#include "FragmentBuffers.h"

#include <isosight/sieve.h>

#include <optional>
#include <vector>

namespace isosight {

// All but the destructor need the context to be current.
class DeferredBuffers {
public:
  // False if the picture is better drawn from the patches, as when memory is short.
  bool Update(const iso_scene *scene, const Coloring &coloring, iso_sieve *culler,
              const iso_camera &camera);
  // Returns the number of triangles.
  int64_t DrawTriangles(const AttributeLocations &locations) const;
  const FragmentBuffers &GetFragments() const { return this->Fragments; }
  void Release();

private:
  struct PatchColors {
    uint64_t Serial = 0;
    std::vector<char> Bytes;
  };

  bool Build(const iso_scene *scene, const Coloring &coloring, iso_sieve *culler,
             const iso_camera &camera);
  std::vector<const void *> ColorsOf(const iso_scene *scene, const Coloring &coloring);
  void ReleaseMemory();

  std::optional<iso_camera> BuiltFor;
  uint64_t Revision = 0;
  uint64_t ColorVersion = 0;
  bool IsWorthwhile = false;
  bool IsColored = false;

  std::vector<PatchColors> Colors; // by the patch's slot
  ScratchBuffer Vertices;
  GLsizei VertexCount = 0;
  FragmentBuffers Fragments;
};

} // namespace isosight

#endif
