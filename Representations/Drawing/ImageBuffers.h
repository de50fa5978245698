// An image that rays have resolved, as fragments in OpenGL's memory.
#ifndef IsoSight_ImageBuffers_h
#define IsoSight_ImageBuffers_h

#include "FragmentBuffers.h"

#include <isosight/image.h>

namespace isosight {

// All but the destructor need the context to be current.
class ImageBuffers {
public:
  // False if OpenGL cannot hold its fragments. Throws std::bad_alloc.
  bool Update(const iso_image *image, const Coloring &coloring);
  const FragmentBuffers &GetFragments() const { return this->Fragments; }
  void Release();

private:
  uint64_t Revision = 0;
  uint64_t ColorVersion = 0;
  FragmentBuffers Fragments;
};

} // namespace isosight

#endif
