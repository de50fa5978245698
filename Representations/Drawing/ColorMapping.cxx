#include "ColorMapping.h"

#include "ArrayView.h"

#include <vtkFloatArray.h>
#include <vtkPointData.h>
#include <vtkPolyData.h>
#include <vtkUnsignedCharArray.h>

#include <cstring>
#include <limits>

namespace isosight {

const void *ColorMapping::OfPatches(const iso_scene_format &format, bool byNormals,
                                    const iso_patch *const *patches, size_t count) {
  vtkIdType vertices = 0;
  for (size_t i = 0; i < count; ++i)
    vertices += patches[i]->vertex_count;
  const bool absent = !byNormals && format.value_components == 0;
  const auto values =
      byNormals || absent
          ? NewArray(VTK_FLOAT, absent ? 1 : 3, vertices, ValuesName)
          : NewArray(VTKTypeOf(format.value_type), format.value_components, vertices, ValuesName);
  const size_t tuple =
      static_cast<size_t>(values->GetDataTypeSize()) * values->GetNumberOfComponents();
  auto *next = static_cast<char *>(values->GetVoidPointer(0));
  if (absent)
    values->Fill(std::numeric_limits<double>::quiet_NaN());
  for (size_t i = 0; !absent && i < count; next += tuple * patches[i++]->vertex_count)
    std::memcpy(next, byNormals ? patches[i]->normals : patches[i]->values,
                tuple * patches[i]->vertex_count);
  return this->Map(values);
}

const void *ColorMapping::OfImage(const iso_image *image) {
  const iso_image_info &info = *iso_image_get_info(image);
  const auto values =
      NewArray(VTKTypeOf(info.value_type), info.value_components, info.value_count, ValuesName);
  iso_image_write_values(image, values->GetVoidPointer(0));
  return this->Map(values);
}

const void *ColorMapping::Map(vtkDataArray *values) {
  vtkNew<vtkPolyData> holder;
  holder->GetPointData()->AddArray(values);
  this->Mapper->SetInputData(holder);
  vtkDataArray *colors = this->Mapper->MapScalars(1);
  colors = colors ? colors : this->Mapper->GetColorCoordinates();
  if (!colors || colors->GetNumberOfTuples() != values->GetNumberOfTuples())
    throw std::bad_alloc();
  return colors->GetVoidPointer(0);
}

} // namespace isosight
