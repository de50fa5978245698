#include "ArrayView.h"

#include "Handle.h"
#include "Versions.h"

#include <vtkAOSDataArrayTemplate.h>

#include <array>
#include <limits>

namespace isosight {
namespace {

template <typename T> constexpr iso_type TypeOf() {
  if (!std::numeric_limits<T>::is_integer)
    return sizeof(T) == 4 ? ISO_FLOAT32 : ISO_FLOAT64;
  const int isSigned = sizeof(T) == 1   ? ISO_INT8
                       : sizeof(T) == 2 ? ISO_INT16
                       : sizeof(T) == 4 ? ISO_INT32
                                        : ISO_INT64;
  return static_cast<iso_type>(isSigned + (std::numeric_limits<T>::is_signed ? 0 : 1));
}

template <typename T> bool Borrow(vtkDataArray *array, iso_array &view, Planes &planes) {
  view.type = TypeOf<T>();
  auto *planar = vtkSOADataArrayTemplate<T>::FastDownCast(array);
  if (planar && PlanarAccess<T>::HasPlanes(planar)) {
    for (vtkBuffer<T> *buffer : PlanarAccess<T>::PlanesOf(planar)) {
      planes.Owners.emplace_back(buffer);
      planes.Starts.push_back(buffer->GetBuffer());
    }
    view.planes = planes.Starts.data();
    return true;
  }
  if (!planar && !vtkAOSDataArrayTemplate<T>::FastDownCast(array))
    return false;
  view.data = array->GetVoidPointer(0);
  return true;
}

bool BorrowAny(vtkDataArray *array, iso_array &view, Planes &planes) {
  switch (array->GetDataType()) {
    vtkTemplateMacro(return Borrow<VTK_TT>(array, view, planes)); // NOLINT(bugprone-branch-clone)
  default:
    return false;
  }
}

} // namespace

ArrayView::ArrayView(vtkDataArray *array, bool onCells)
    : Array(array), Separate(std::make_shared<Planes>()) {
  this->View.components = array->GetNumberOfComponents();
  this->View.on_cells = onCells;
  if (BorrowAny(array, this->View, *this->Separate))
    return;
  const int type = array->GetDataType() == VTK_BIT ? VTK_UNSIGNED_CHAR : array->GetDataType();
  this->Array = NewArray(type, this->View.components, array->GetNumberOfTuples());
  for (int component = 0; component < this->View.components; ++component)
    this->Array->CopyComponent(component, array, component);
  BorrowAny(this->Array, this->View, *this->Separate);
}

int VTKTypeOf(iso_type type) {
  constexpr std::array<int, ISO_TYPE_COUNT> types = {
      VTK_TYPE_INT8,   VTK_TYPE_UINT8, VTK_TYPE_INT16,  VTK_TYPE_UINT16, VTK_TYPE_INT32,
      VTK_TYPE_UINT32, VTK_TYPE_INT64, VTK_TYPE_UINT64, VTK_FLOAT,       VTK_DOUBLE};
  return types.at(type);
}

vtkSmartPointer<vtkDataArray> NewArray(int vtkType, int components, vtkIdType tuples,
                                       const char *name) {
  auto array = vtk::TakeSmartPointer(vtkDataArray::CreateDataArray(vtkType));
  array->SetName(name);
  array->SetNumberOfComponents(components);
  void *memory = iso_alloc(tuples, static_cast<size_t>(components) * array->GetDataTypeSize());
  if (!memory)
    throw Failure(ISO_OUT_OF_MEMORY);
  // Core's memory comes from the C library, as VTK expects when it later grows or frees it.
  array->SetVoidArray(memory, tuples * components, 0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
  return array;
}

} // namespace isosight
