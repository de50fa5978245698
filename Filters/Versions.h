// What differs between ParaView's versions. Only OpenGL's loader, in Drawing/OpenGL.h, and the list
// of extended representations, in Plugin/CMakeLists.txt, are elsewhere.
#ifndef IsoSight_Versions_h
#define IsoSight_Versions_h

#include <vtkPVVersion.h>
#include <vtkProp.h>
#include <vtkSOADataArrayTemplate.h>

#define ISOSIGHT_PARAVIEW_SINCE(major, minor)                                                      \
  (PARAVIEW_VERSION_MAJOR * 100 + PARAVIEW_VERSION_MINOR >= (major)*100 + (minor))

// Whether each block of a composite can be coloured by an array of its own.
#define ISOSIGHT_BLOCKS_HAVE_ARRAYS ISOSIGHT_PARAVIEW_SINCE(5, 13)

// The filter that makes a geometry representation's surface.
#if ISOSIGHT_PARAVIEW_SINCE(6, 2)
#define ISOSIGHT_GEOMETRY_FILTER vtkGeometryFilterDispatcher
#define ISOSIGHT_GEOMETRY_FILTER_HEADER <vtkGeometryFilterDispatcher.h>
#else
#define ISOSIGHT_GEOMETRY_FILTER vtkPVGeometryFilter
#define ISOSIGHT_GEOMETRY_FILTER_HEADER <vtkPVGeometryFilter.h>
#endif

namespace isosight {

constexpr const char *GhostFilterName =
    ISOSIGHT_PARAVIEW_SINCE(5, 13) ? "Ghost Cells" : "Ghost Cells Generator";

inline vtkInformationDoubleVectorKey *TextureTransformKey() {
#if ISOSIGHT_PARAVIEW_SINCE(6, 1)
  return vtkProp::GENERAL_TEXTURE_TRANSFORM();
#else
  return vtkProp::GeneralTextureTransform();
#endif
}

// Before 6.2, such an array starts interleaved, and goes back to that, freeing its planes, whenever
// anyone asks for its raw pointer. It has no public way to tell, or to share its buffers safely.
template <typename T> struct PlanarAccess : vtkSOADataArrayTemplate<T> {
  static bool HasPlanes([[maybe_unused]] vtkSOADataArrayTemplate<T> *array) {
#if ISOSIGHT_PARAVIEW_SINCE(6, 2)
    return true;
#else
    return array->*&PlanarAccess::StorageType == PlanarAccess::SOA;
#endif
  }
  static const std::vector<vtkBuffer<T> *> &PlanesOf(vtkSOADataArrayTemplate<T> *array) {
    return array->*&PlanarAccess::Data;
  }
};

} // namespace isosight

#endif
