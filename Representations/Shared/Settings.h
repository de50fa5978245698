// The display's properties as a step uses them: checked, and in the data's coordinates.
#ifndef IsoSight_Settings_h
#define IsoSight_Settings_h

#include "PipelineInput.h"

#include <isosight/pixels.h>
#include <isosight/rays.h>
#include <isosight/wire.h>

#include <vector>

namespace isosight {

// The choices of IsoSieve: whether triangles that cover no pixel are culled before OpenGL gets
// them. Automatic does so for a software renderer.
enum class TriangleCulling { Automatic, On, Off };

struct Settings {
  std::vector<double> Isovalues;
  ArrayChoice ColorBy; // no name for a solid colour
  iso_detail Detail{};
  std::vector<iso_plane> Planes;
  iso_transfer Transfer = ISO_TRANSFER_WEIGHTS;
  size_t MemoryLimit = 0;
  bool IsSaved = false; // to a file, so that the limit must not make the whole mesh coarser
  iso_reading Reading{ISO_USUALLY_GATHERED, true};
  iso_primitives Primitives = ISO_PRIMITIVES_AUTOMATIC; // where rays are possible
  iso_method Method = ISO_VISIBILITY_MAPS;              // where culling is possible
  bool QueriesOpenGL = false; // for occlusion, in place of Core's depth buffer
  bool UsesOpenCL = false;
  iso_propagation Propagation = iso_usual_propagation();

  // Whether the whole mesh would be the same.
  bool HasSameSurface(const Settings &other) const;
  bool operator==(const Settings &other) const;
};

// Unlike ==, it finds NaN equal to itself.
bool SameBits(const std::vector<double> &a, const std::vector<double> &b);

} // namespace isosight

#endif
