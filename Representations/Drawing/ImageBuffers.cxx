#include "ImageBuffers.h"

namespace isosight {

bool ImageBuffers::Update(const iso_image *image, const Coloring &coloring) {
  const iso_image_info &info = *iso_image_get_info(image);
  if (info.revision == this->Revision && coloring.Version == this->ColorVersion)
    return true;
  const bool colored = coloring.BytesPerVertex > 0 && info.value_count > 0;
  if (!FragmentBuffers::CanHold(info.layout, colored))
    return false;

  this->Revision = 0;
  const void *ofValues = colored ? coloring.ComputeForImage(image) : nullptr;
  const iso_vertex_colors colors = {coloring.GetType(), &ofValues};
  this->Fragments.Upload(info.layout, info.camera, colored, [&](float *to) {
    iso_image_write_fragments(image, colored ? &colors : nullptr, to);
  });
  this->Revision = info.revision;
  this->ColorVersion = coloring.Version;
  return true;
}

void ImageBuffers::Release() {
  this->Fragments.Release();
  this->Revision = 0;
}

} // namespace isosight
