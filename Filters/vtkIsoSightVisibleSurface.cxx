#include "vtkIsoSightVisibleSurface.h"

#include "Handle.h"
#include "MeshBuilder.h"
#include "Projection.h"

#include <vtkCamera.h>
#include <vtkMath.h>
#include <vtkObjectFactory.h>
#include <vtkRenderer.h>

#include <algorithm>

vtkStandardNewMacro(vtkIsoSightVisibleSurface);

void vtkIsoSightVisibleSurface::ComputeWorldToClip(const double bounds[6],
                                                   double matrix[16]) const {
  std::array<double, 3> sight{};
  std::array<double, 3> side{};
  vtkMath::Subtract(this->CameraFocalPoint, this->CameraPosition, sight.data());
  vtkMath::Cross(sight.data(), this->CameraViewUp, side.data());
  const bool opens = this->CameraParallelProjection
                         ? this->CameraParallelScale > 0
                         : this->CameraViewAngle > 0 && this->CameraViewAngle < 180;
  if (!(vtkMath::Norm(side.data()) > 0) || !opens || this->ImageSize[0] < 1 ||
      this->ImageSize[1] < 1)
    throw isosight::Failure(ISO_BAD_CAMERA);

  // A renderer places the near and far planes as a view of the same volume would.
  vtkNew<vtkRenderer> renderer;
  vtkCamera *camera = renderer->GetActiveCamera();
  camera->SetPosition(this->CameraPosition);
  camera->SetFocalPoint(this->CameraFocalPoint);
  camera->SetPosition(this->CameraPosition); // the first is moved if it equals the old focal point
  camera->SetViewUp(this->CameraViewUp);
  camera->SetViewAngle(this->CameraViewAngle);
  camera->SetParallelProjection(this->CameraParallelProjection);
  camera->SetParallelScale(this->CameraParallelScale);
  renderer->SetNearClippingPlaneTolerance(0.001);
  renderer->ResetCameraClippingRange(bounds);
  const double aspect = static_cast<double>(this->ImageSize[0]) / this->ImageSize[1];
  std::copy_n(isosight::WorldToClip(camera, aspect).begin(), 16, matrix);
}

void vtkIsoSightVisibleSurface::Extract(isosight::Volumes &volumes,
                                        const isosight::MeshOptions &options, vtkDataObject *input,
                                        vtkDataObject *output) {
  using isosight::Check;
  const auto engine = isosight::Create<iso_engine>(iso_engine_create);
  if (!volumes.Usable.empty()) {
    std::vector<iso_part> parts;
    for (isosight::Volume &volume : volumes.Usable)
      parts.push_back(volume.AsPart());
    iso_camera camera{{}, this->ImageSize[0], this->ImageSize[1]};
    this->ComputeWorldToClip(volumes.GetBounds().data(), camera.world_to_clip);
    Check(iso_engine_set_parts(engine.get(), parts.data(), parts.size()));
    Check(
        iso_engine_set_isovalues(engine.get(), options.Isovalues.data(), options.Isovalues.size()));
    Check(iso_engine_set_camera(engine.get(), &camera));
    // What is visible at full detail is simplified afterwards.
    if (options.Detail.kind != ISO_DETAIL_DISTANCE)
      Check(iso_engine_set_detail(engine.get(), &options.Detail));
    iso_engine_set_memory_limit(engine.get(), SIZE_MAX);
    while (!iso_engine_stats(engine.get()).settled) {
      Check(this->CheckAbort() ? ISO_ABORTED
                               : iso_engine_step(engine.get(), {0.1, false, 0, 0, 0}));
      this->UpdateProgress(this->GetProgress()); // lets the user abort
    }
  }
  isosight::MeshOptions visible = options;
  visible.DrawnIn = iso_engine_scene(engine.get());
  this->Superclass::Extract(volumes, visible, input, output);
}
