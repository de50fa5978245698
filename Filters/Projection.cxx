#include "Projection.h"

#include <vtkCamera.h>
#include <vtkMatrix4x4.h>
#include <vtkSmartPointer.h>

#include <algorithm>

namespace isosight {

std::array<double, 16> WorldToClip(vtkCamera *camera, double aspect) {
  // With everything behind the camera, a renderer puts the far plane at about 1e-18, and the matrix
  // has no inverse. Any range ahead gives the same empty picture.
  constexpr double noDepth = 1e-17;
  vtkSmartPointer<vtkCamera> usable = camera;
  if (camera->GetClippingRange()[1] < noDepth) {
    usable = vtkSmartPointer<vtkCamera>::New();
    usable->DeepCopy(camera);
    usable->SetClippingRange(camera->GetDistance(), 2 * camera->GetDistance());
  }
  std::array<double, 16> matrix{};
  std::copy_n(usable->GetCompositeProjectionTransformMatrix(aspect, -1, 1)->GetData(),
              matrix.size(), matrix.begin());
  return matrix;
}

} // namespace isosight
