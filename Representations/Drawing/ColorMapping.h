// Colours values with VTK's own mapping, the only way to get exactly those of the whole mesh.
#ifndef IsoSight_ColorMapping_h
#define IsoSight_ColorMapping_h

#include <isosight/image.h>

#include <vtkNew.h>
#include <vtkPolyDataMapper.h>

namespace isosight {

constexpr const char *ValuesName = "Values";

// Each result has RGBA bytes or two texture coordinates for each value, and is valid until the next
// call. Both throw std::bad_alloc.
class ColorMapping {
public:
  // It must be set up to colour by the point array ValuesName.
  vtkMapper *GetMapper() { return this->Mapper; }

  const void *OfPatches(const iso_scene_format &format, bool byNormals,
                        const iso_patch *const *patches, size_t count);
  const void *OfImage(const iso_image *image);

private:
  const void *Map(vtkDataArray *values);

  vtkNew<vtkPolyDataMapper> Mapper;
};

} // namespace isosight

#endif
