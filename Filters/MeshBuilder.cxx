#include "MeshBuilder.h"

#include "Handle.h"
#include "Sliding.h"

#include <vtkCompositeDataIterator.h>
#include <vtkFieldData.h>
#include <vtkMultiBlockDataSet.h>

#include <optional>

namespace isosight {
namespace {

// Reports one part of a longer task.
struct Stage {
  const Progress &Report;
  double From;
  double To;

  iso_progress ForCore() {
    return {[](void *context, double fraction) {
              const auto *stage = static_cast<Stage *>(context);
              return stage->Report(stage->From + fraction * (stage->To - stage->From));
            },
            this};
  }
};

// Calls iso_mesh_plan_create_share, or a function like it.
template <typename Planner>
auto Plan(Volume &volume, const MeshOptions &options, const Planner &planner) {
  const iso_mesh_request request = {&volume.Get(),
                                    volume.GetIndex(),
                                    options.Isovalues.data(),
                                    static_cast<int32_t>(options.Isovalues.size()),
                                    options.DrawnIn,
                                    volume.GetFlatIndex(),
                                    &options.Detail};
  // Each rank has all of a store. A scene already draws only that rank's share of it.
  const bool shares = volume.IsStored() && !options.DrawnIn;
  return planner(&request, shares ? volume.GetPiece() : 0, shares ? volume.GetPieces() : 1);
}

vtkSmartPointer<vtkPolyData> BuildMesh(Volume &volume, const MeshOptions &options,
                                       const Progress &progress) {
  std::optional<SlidingMesh> alone;
  SlidingMesh &sliding =
      options.Slides && !options.Device ? options.Slides->MeshOf(volume) : alone.emplace();
  Stage counting{progress, 0, 0.25};
  const iso_progress counted = counting.ForCore();
  iso_slide slide{};
  Handle<iso_mesh_plan> onDevice;
  Plan(volume, options, [&](auto... request) {
    if (!options.Device)
      return Check(iso_slider_plan(sliding.Slider.get(), request..., &counted, &slide));
    onDevice = Create<iso_mesh_plan>(iso_mesh_plan_create_on, options.Device, request..., &counted);
    slide.plan = onDevice.get();
  });
  if (options.Slides)
    options.Slides->CellsTouched += slide.cells_touched;

  vtkSmartPointer<vtkCellArray> cells = sliding.TakeCells(options.Strips);
  if (!slide.keeps_triangles || options.RemoveZeroArea)
    cells = nullptr;
  Stage filling{progress, 0.25, 1};
  auto mesh = BuildPolyData(volume, options, slide.plan, cells, filling.ForCore());
  if (!options.RemoveZeroArea)
    sliding.KeepCells(options.Strips ? mesh->GetStrips() : mesh->GetPolys(), options.Strips);
  return mesh;
}

Progress ShareOf(const Progress &progress, size_t part, size_t parts) {
  return [=, &progress](double fraction) {
    return progress((static_cast<double>(part) + fraction) / static_cast<double>(parts));
  };
}

} // namespace

void BuildIndices(Volumes &volumes, const Progress &progress) {
  constexpr double secondsBetweenReports = 0.05;
  for (size_t i = 0; i < volumes.Usable.size(); ++i) {
    iso_index *index = volumes.Usable[i].GetIndex();
    while (!iso_index_complete(index)) {
      Check(iso_index_build(index, &volumes.Usable[i].Get(), secondsBetweenReports));
      if (!ShareOf(progress, i, volumes.Usable.size())(iso_index_progress(index)))
        throw Failure(ISO_ABORTED);
    }
  }
}

size_t CountTriangles(Volumes &volumes, const MeshOptions &options) {
  int64_t triangles = 0;
  for (Volume &volume : volumes.Usable)
    triangles += Plan(volume, options, [](auto... request) {
      return iso_mesh_triangle_count(
          Create<iso_mesh_plan>(iso_mesh_plan_create_share, request..., nullptr).get());
    });
  return static_cast<size_t>(triangles);
}

vtkSmartPointer<vtkDataObject> NewOutputFor(vtkDataObject *input) {
  if (vtkDataObjectTree::SafeDownCast(input))
    return vtk::TakeSmartPointer(input->NewInstance());
  if (vtkCompositeDataSet::SafeDownCast(input))
    return vtkSmartPointer<vtkMultiBlockDataSet>::New();
  return vtkSmartPointer<vtkPolyData>::New();
}

void FillOutput(Volumes &volumes, const MeshOptions &options, const Progress &progress,
                vtkDataObject *input, vtkDataObject *output) {
  auto *composite = vtkCompositeDataSet::SafeDownCast(input);
  if (!composite) {
    if (!volumes.Usable.empty())
      output->ShallowCopy(BuildMesh(volumes.Usable[0], options, progress));
    return;
  }
  auto *meshes = vtkCompositeDataSet::SafeDownCast(output);
  meshes->CopyStructure(composite);
  meshes->GetFieldData()->PassData(composite->GetFieldData());
  const auto leaves = vtk::TakeSmartPointer(composite->NewIterator());
  size_t next = 0;
  for (leaves->InitTraversal(); !leaves->IsDoneWithTraversal() && next < volumes.Usable.size();
       leaves->GoToNextItem())
    if (leaves->GetCurrentFlatIndex() == volumes.Usable[next].GetFlatIndex()) {
      meshes->SetDataSet(leaves, BuildMesh(volumes.Usable[next], options,
                                           ShareOf(progress, next, volumes.Usable.size())));
      ++next;
    }
}

} // namespace isosight
