#include "PolyDataBuilder.h"

#include "Sliding.h"

#include <vtkCellArray.h>
#include <vtkCellData.h>
#include <vtkIdList.h>
#include <vtkPointData.h>
#include <vtkPoints.h>

#include <algorithm>

static_assert(sizeof(vtkIdType) == sizeof(int64_t), "IsoSight needs VTK with 64-bit ids");

namespace isosight {
namespace {

class Builder {
public:
  Builder(const Volume &volume, const MeshOptions &options, const iso_mesh_plan *plan,
          vtkCellArray *cells)
      : Source(volume), Options(options),
        KeptCells(cells), Counts{iso_mesh_point_count(plan), iso_mesh_triangle_count(plan)} {
    this->AllocateGeometry();
    this->AllocateCarried(vtkDataObject::POINT);
    if (!options.Strips)
      this->AllocateCarried(vtkDataObject::CELL);
    this->AllocateComputed();
  }

  vtkSmartPointer<vtkPolyData> Fill(const iso_mesh_plan *plan, const iso_progress &progress) {
    this->Mesh.channels = this->Channels.data();
    this->Mesh.channel_count = static_cast<int32_t>(this->Channels.size());
    Check(iso_mesh_fill(plan, &this->Mesh, &progress));
    if (this->Options.MarkChanges && !this->Options.Strips)
      this->MarkChanges(plan);
    if (this->Options.RemoveZeroArea)
      this->RemoveZeroArea();
    this->CopyNonNumeric();
    vtkNew<vtkPoints> points;
    points->SetData(this->Points);
    this->Output->SetPoints(points);
    if (this->KeptCells && this->Options.Strips)
      this->Output->SetStrips(this->KeptCells);
    else if (this->KeptCells)
      this->Output->SetPolys(this->KeptCells);
    else if (this->Options.Strips)
      this->SetStrips();
    else
      this->SetTriangles();
    this->Output->GetFieldData()->PassData(this->Source.GetDataSet()->GetFieldData());
    return this->Output.Get();
  }

private:
  vtkSmartPointer<vtkDataArray> Allocate(int type, int components, vtkIdType tuples,
                                         const char *name = nullptr) const {
    BufferPool *pool = this->Options.Slides ? this->Options.Slides->GetBufferPool() : nullptr;
    return pool ? pool->NewArray(type, components, tuples, name)
                : NewArray(type, components, tuples, name);
  }

  void AllocateGeometry() {
    this->Mesh.point_type = this->Options.DoublePoints ? ISO_FLOAT64 : ISO_FLOAT32;
    this->Mesh.id_type = this->Counts[1] <= INT32_MAX / 3 ? ISO_INT32 : ISO_INT64;
    this->Points = this->Allocate(VTKTypeOf(this->Mesh.point_type), 3, this->Counts[0], "Points");
    this->Mesh.points = this->Points->GetVoidPointer(0);
    if (this->KeptCells)
      return;
    this->Offsets = this->Allocate(VTKTypeOf(this->Mesh.id_type), 1, this->Counts[1] + 1);
    this->Corners = this->Allocate(VTKTypeOf(this->Mesh.id_type), 1, 3 * this->Counts[1]);
    this->Mesh.offsets = this->Offsets->GetVoidPointer(0);
    this->Mesh.corners = this->Corners->GetVoidPointer(0);
  }

  void *AddArray(int association, int type, int components, const char *name, int attribute) {
    const auto array = this->Allocate(type, components, this->Counts.at(association), name);
    vtkDataSetAttributes *attributes = this->Output->GetAttributes(association);
    this->Filled.push_back(array);
    const int index = attributes->AddArray(array);
    if (attribute >= 0)
      attributes->SetActiveAttribute(index, attribute);
    return array->GetVoidPointer(0);
  }

  bool IsComputed(int association, const std::string &name) const {
    if (this->Options.OriginalIds && name == IdNames.at(association))
      return true;
    return association == vtkDataObject::POINT &&
           (name == this->Source.GetScalarsName() ||
            (this->Options.Normals && name == NormalsName) ||
            (this->Options.Gradients && name == "Gradients"));
  }

  void AllocateCarried(int association) {
    vtkDataSet *grid = this->Source.GetDataSet();
    vtkDataSetAttributes *from = grid->GetAttributes(association);
    for (int i = 0; i < from->GetNumberOfArrays(); ++i) {
      vtkAbstractArray *array = from->GetAbstractArray(i);
      const std::string name = array->GetName() ? array->GetName() : "";
      const int attribute = from->IsArrayAnAttribute(i);
      // Ids and ghost flags would mean nothing on the surface.
      if (name.empty() || name == vtkDataSetAttributes::GhostArrayName() ||
          this->IsComputed(association, name) || attribute == vtkDataSetAttributes::GLOBALIDS ||
          attribute == vtkDataSetAttributes::PEDIGREEIDS)
        continue;
      auto *numbers = vtkDataArray::SafeDownCast(array);
      if (!numbers && array->GetNumberOfTuples() == grid->GetNumberOfElements(association))
        this->NonNumeric.at(association).push_back(array);
      const ArrayView &view = this->Views.emplace_back(
          numbers ? this->Source.ViewOf(numbers, association == vtkDataObject::CELL) : ArrayView());
      if (view.Get().components == 0)
        continue;
      this->Channels.push_back(
          {view.Get(), this->AddArray(association, view.GetVTKType(), view.Get().components,
                                      name.c_str(), attribute)});
      this->Output->GetAttributes(association)->GetArray(name.c_str())->CopyComponentNames(array);
    }
  }

  void AllocateComputed() {
    constexpr int points = vtkDataObject::POINT;
    this->Mesh.scalar_type = this->Source.GetScalarsType();
    if (this->Options.Scalars)
      this->Mesh.scalars =
          this->AddArray(points, VTKTypeOf(this->Mesh.scalar_type), 1,
                         this->Source.GetScalarsName().c_str(), vtkDataSetAttributes::SCALARS);
    if (this->Options.Normals)
      this->Mesh.normals = static_cast<float *>(
          this->AddArray(points, VTK_FLOAT, 3, NormalsName, vtkDataSetAttributes::NORMALS));
    if (this->Options.Gradients)
      this->Mesh.gradients = static_cast<float *>(
          this->AddArray(points, VTK_FLOAT, 3, "Gradients", vtkDataSetAttributes::VECTORS));
    for (size_t association = 0; association < 2; ++association) {
      if (!this->Options.OriginalIds && this->NonNumeric[association].empty())
        continue;
      this->Ids[association] =
          NewArray(VTK_ID_TYPE, 1, this->Counts[association], IdNames[association]);
      (association == points ? this->Mesh.sample_ids : this->Mesh.cell_ids) =
          static_cast<int64_t *>(this->Ids[association]->GetVoidPointer(0));
      if (this->Options.OriginalIds)
        this->Output->GetAttributes(static_cast<int>(association))
            ->AddArray(this->Ids[association]);
    }
  }

  void MarkChanges(const iso_mesh_plan *plan) {
    void *marks = this->AddArray(vtkDataObject::CELL, VTK_UNSIGNED_CHAR, 1, MarksName, -1);
    Check(iso_mesh_mark_changes(plan, this->Options.Slides->GetEarlier().data(),
                                static_cast<uint8_t *>(marks)));
    // As a channel, they follow their triangles when some are removed.
    this->Channels.push_back({{ISO_UINT8, 1, true, marks, nullptr}, marks});
    this->Mesh.channels = this->Channels.data();
    ++this->Mesh.channel_count;
  }

  void RemoveZeroArea() {
    Check(iso_mesh_remove_degenerate(&this->Mesh, &this->Counts.at(0), &this->Counts.at(1)));
    this->Points->SetNumberOfTuples(this->Counts[0]);
    this->Offsets->SetNumberOfTuples(this->Counts[1] + 1);
    this->Corners->SetNumberOfTuples(3 * this->Counts[1]);
    this->Output->GetPointData()->SetNumberOfTuples(this->Counts[0]);
    this->Output->GetCellData()->SetNumberOfTuples(this->Counts[1]);
  }

  void SetTriangles() {
    vtkNew<vtkCellArray> cells;
    cells->SetData(this->Offsets, this->Corners);
    this->Output->SetPolys(cells);
  }

  void SetStrips() {
    iso_strips strips{};
    Check(iso_mesh_strip(&this->Mesh, this->Counts[1], &strips));
    const auto adopt = [](int64_t *ids, int64_t count) {
      auto array = vtkSmartPointer<vtkTypeInt64Array>::New();
      array->SetVoidArray(ids, count, 0, vtkAbstractArray::VTK_DATA_ARRAY_FREE);
      return array;
    };
    vtkNew<vtkCellArray> cells;
    cells->SetData(adopt(strips.offsets, strips.count + 1).Get(),
                   adopt(strips.vertices, strips.offsets[strips.count]).Get());
    this->Output->SetStrips(cells);
  }

  // Strings cannot be interpolated, so a point takes its nearest sample's.
  void CopyNonNumeric() {
    for (size_t association = 0; association < 2; ++association)
      for (vtkAbstractArray *from : this->NonNumeric[association]) {
        const auto to = vtk::TakeSmartPointer(from->NewInstance());
        to->SetName(from->GetName());
        to->SetNumberOfComponents(from->GetNumberOfComponents());
        to->SetNumberOfTuples(this->Counts[association]);
        vtkNew<vtkIdList> ids;
        ids->SetNumberOfIds(this->Counts[association]);
        Check(ids->GetNumberOfIds() == this->Counts[association] ? ISO_OK : ISO_OUT_OF_MEMORY);
        std::copy_n(static_cast<vtkIdType *>(this->Ids[association]->GetVoidPointer(0)),
                    this->Counts[association], ids->begin());
        from->GetTuples(ids, to);
        this->Output->GetAttributes(static_cast<int>(association))->AddArray(to);
      }
  }

  static constexpr const char *MarksName = "TopologyChanged";
  static constexpr std::array<const char *, 2> IdNames = {"vtkOriginalPointIds",
                                                          "vtkOriginalCellIds"};

  const Volume &Source;
  const MeshOptions &Options;
  vtkCellArray *KeptCells;
  std::array<int64_t, 2> Counts; // these pairs are for points, then triangles
  std::array<vtkSmartPointer<vtkDataArray>, 2> Ids;
  std::array<std::vector<vtkAbstractArray *>, 2> NonNumeric;
  vtkNew<vtkPolyData> Output;
  vtkSmartPointer<vtkDataArray> Points;
  vtkSmartPointer<vtkDataArray> Offsets;
  vtkSmartPointer<vtkDataArray> Corners;
  std::vector<vtkSmartPointer<vtkDataArray>> Filled; // the output drops one whose name recurs
  std::vector<ArrayView> Views;
  std::vector<iso_channel> Channels;
  iso_mesh Mesh{};
};

} // namespace

vtkSmartPointer<vtkPolyData> BuildPolyData(const Volume &volume, const MeshOptions &options,
                                           const iso_mesh_plan *plan, vtkCellArray *cells,
                                           const iso_progress &progress) {
  return Builder(volume, options, plan, cells).Fill(plan, progress);
}

} // namespace isosight
