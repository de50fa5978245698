// VTK's data arrays as Core takes them.
#ifndef IsoSight_ArrayView_h
#define IsoSight_ArrayView_h

#include <isosight/volume.h>

#include <vtkDataArray.h>
#include <vtkSmartPointer.h>

#include <memory>
#include <vector>

namespace isosight {

// The components of an array that is not interleaved.
struct Planes {
  std::vector<const void *> Starts;
  std::vector<vtkSmartPointer<vtkObject>> Owners;
};

// Describes a VTK array to Core, and keeps it alive meanwhile. Only arrays that have no plain
// memory, such as bit arrays, are copied.
class ArrayView {
public:
  ArrayView() = default;
  ArrayView(vtkDataArray *array, bool onCells);

  // For an array of a store's preview: Core reads the stored one in its place.
  ArrayView(vtkDataArray *array, const iso_array &stored) : Array(array), View(stored) {}

  const iso_array &Get() const { return this->View; }
  int GetVTKType() const { return this->Array->GetDataType(); }

private:
  vtkSmartPointer<vtkDataArray> Array;
  std::shared_ptr<Planes> Separate; // copies of the view point into it
  iso_array View{};
};

int VTKTypeOf(iso_type type);

// An array on huge pages, with its values not yet set.
vtkSmartPointer<vtkDataArray> NewArray(int vtkType, int components, vtkIdType tuples,
                                       const char *name = nullptr);

} // namespace isosight

#endif
