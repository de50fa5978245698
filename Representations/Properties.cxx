#include "Properties.h"

#include <vtkMath.h>
#include <vtkMatrix4x4.h>
#include <vtkNew.h>

#include <algorithm>
#include <cmath>

namespace isosight {
namespace {

constexpr size_t NumbersInPlane = 6;

// Beyond any volume, and far from overflowing.
constexpr double Far = 1e100;

bool IsSize(double value) {
  return std::isfinite(value) && value >= 0;
}

// The choices are the values of an enumeration, from 0 to the last.
template <typename Enum> bool IsChoice(int value, Enum last) {
  return value >= 0 && value <= static_cast<int>(last);
}

bool IsPoint(const std::array<double, 3> &point) {
  return std::all_of(point.begin(), point.end(), [](double x) { return std::isfinite(x); });
}

iso_plane PlaneOf(const double *origin, const double *normal) {
  return {{origin[0], origin[1], origin[2]}, {normal[0], normal[1], normal[2]}};
}

std::vector<iso_plane> PlanesOf(const std::vector<double> &numbers) {
  std::vector<iso_plane> planes;
  for (size_t i = 0; i + NumbersInPlane <= numbers.size(); i += NumbersInPlane)
    planes.push_back(PlaneOf(&numbers[i], &numbers[i + 3]));
  return planes;
}

// Null if they are valid. One of Core's planes is kept free for the widget's.
const char *CheckPlanes(const std::vector<double> &numbers) {
  if (numbers.size() % NumbersInPlane != 0)
    return "IsoClipPlanes needs six numbers for each plane: an origin and a normal";
  if (numbers.size() / NumbersInPlane >= ISO_MAX_PLANES)
    return "IsoClipPlanes has more than 15 planes";
  const std::vector<iso_plane> planes = PlanesOf(numbers);
  return iso_planes_check(planes.data(), planes.size()) == ISO_OK
             ? nullptr
             : "IsoClipPlanes has a zero normal, or a number that is NaN or infinite";
}

// Takes what is given in world coordinates into the data's.
class WorldToData {
public:
  explicit WorldToData(vtkMatrix4x4 *dataToWorld) {
    if (!std::isnormal(dataToWorld->Determinant()))
      return;
    this->ToWorld->DeepCopy(dataToWorld);
    vtkMatrix4x4::Invert(dataToWorld, this->ToData);
  }

  void MovePoint(double point[3]) const {
    std::array<double, 4> moved = {0, 0, 0, 1};
    std::transform(point, point + 3, moved.begin(),
                   [](double x) { return std::clamp(x, -Far, Far); });
    this->ToData->MultiplyPoint(moved.data(), moved.data());
    std::copy_n(moved.begin(), 3, point);
  }

  void MoveNormal(double normal[3]) const {
    const double size = std::max({std::abs(normal[0]), std::abs(normal[1]), std::abs(normal[2])});
    const std::array<double, 3> given = {normal[0] / size, normal[1] / size, normal[2] / size};
    for (int axis = 0; axis < 3; ++axis)
      normal[axis] = vtkMath::Dot(this->Column(axis).data(), given.data());
  }

  // Under an uneven scale, the sphere in the data holds the one in the world.
  double MoveRadius(double radius) const {
    return std::min(radius, Far) /
           std::min({vtkMath::Norm(this->Column(0).data()), vtkMath::Norm(this->Column(1).data()),
                     vtkMath::Norm(this->Column(2).data())});
  }

private:
  std::array<double, 3> Column(int axis) const {
    return {this->ToWorld->GetElement(0, axis), this->ToWorld->GetElement(1, axis),
            this->ToWorld->GetElement(2, axis)};
  }

  vtkNew<vtkMatrix4x4> ToWorld;
  vtkNew<vtkMatrix4x4> ToData;
};

} // namespace

std::string Properties::Accept(const Properties &given) {
  std::string error;
  const auto take = [&](auto Properties::*property, bool valid, const char *otherwise) {
    if (valid)
      this->*property = given.*property;
    else if (error.empty())
      error = otherwise;
  };
  take(&Properties::Primitives, IsChoice(given.Primitives, ISO_PRIMITIVES_PIXELS),
       "IsoPrimitives is not one of its choices");
  take(&Properties::Method, IsChoice(given.Method, ISO_RAY_PROPAGATION),
       "IsoMethod is not one of its choices");
  take(&Properties::Device, IsChoice(given.Device, DeviceKind::OpenCL),
       "IsoDevice is not one of its choices");
  take(&Properties::Occlusion, IsChoice(given.Occlusion, OcclusionQueries::OpenGL),
       "IsoOcclusion is not one of its choices");
  take(&Properties::RayOrder, IsChoice(given.RayOrder, ISO_DYNAMIC_GRID),
       "IsoRayOrder is not one of its choices");
  take(&Properties::StopRule, IsChoice(given.StopRule, ISO_CUT_OFF_ANGLE),
       "IsoStopRule is not one of its choices");
  take(&Properties::MaximumCount, given.MaximumCount >= 1, "IsoMaximumCount is less than 1");
  take(&Properties::CutOffAngle, IsSize(given.CutOffAngle),
       "IsoCutOffAngle is negative, NaN or infinite");
  take(&Properties::Culling, IsChoice(given.Culling, TriangleCulling::Off),
       "IsoSieve is not one of its choices");
  take(&Properties::Detail, IsChoice(given.Detail, ISO_DETAIL_ERROR_BOUND),
       "IsoDetail is not one of its choices");
  take(&Properties::PixelError, IsSize(given.PixelError),
       "IsoPixelError is negative, NaN or infinite");
  take(&Properties::FocusPoint, IsPoint(given.FocusPoint), "IsoFocusPoint is NaN or infinite");
  take(&Properties::FocusRadius, IsSize(given.FocusRadius),
       "IsoFocusRadius is negative, NaN or infinite");
  take(&Properties::ErrorBound, IsSize(given.ErrorBound),
       "IsoErrorBound is negative, NaN or infinite");
  const char *planesError = CheckPlanes(given.ClipPlanes);
  take(&Properties::ClipPlanes, !planesError, planesError);
  take(&Properties::ClipOrigin, IsPoint(given.ClipOrigin), "IsoClipOrigin is NaN or infinite");
  take(&Properties::ClipNormal,
       IsPoint(given.ClipNormal) && given.ClipNormal != std::array<double, 3>{},
       "IsoClipNormal is zero, NaN or infinite");
  take(&Properties::Transfer, IsChoice(given.Transfer, ISO_TRANSFER_TRIANGLES),
       "IsoTransfer is not one of its choices");
  take(&Properties::MemoryLimit, given.MemoryLimit >= 0, "IsoMemoryLimit is negative or NaN");
  take(&Properties::GatheredReads, given.GatheredReads >= 1, "IsoGatheredReads is less than 1");
  this->ImplicitOccluders = given.ImplicitOccluders;
  this->SeedRays = given.SeedRays;
  this->Clip = given.Clip;
  return error;
}

void Properties::ApplyTo(Settings &settings, vtkMatrix4x4 *dataToWorld) const {
  const WorldToData toData(dataToWorld);
  iso_detail &detail = settings.Detail = {};
  detail.kind = static_cast<iso_detail_kind>(this->Detail);
  if (detail.kind == ISO_DETAIL_PIXEL) {
    detail.pixel_error = this->PixelError;
  } else if (detail.kind == ISO_DETAIL_ERROR_BOUND) {
    detail.error_percent = this->ErrorBound;
  } else if (detail.kind == ISO_DETAIL_FOCUS) {
    std::copy_n(this->FocusPoint.begin(), 3, detail.focus);
    toData.MovePoint(detail.focus);
    detail.focus_radius = toData.MoveRadius(this->FocusRadius);
  }
  settings.Planes = PlanesOf(this->ClipPlanes);
  if (this->Clip)
    settings.Planes.push_back(PlaneOf(this->ClipOrigin.data(), this->ClipNormal.data()));
  for (iso_plane &plane : settings.Planes) {
    toData.MovePoint(plane.origin);
    toData.MoveNormal(plane.normal);
  }
  settings.Method = static_cast<iso_method>(this->Method);
  settings.QueriesOpenGL = this->Occlusion == static_cast<int>(OcclusionQueries::OpenGL) &&
                           this->Method == ISO_VISIBILITY_MAPS &&
                           this->Primitives != ISO_PRIMITIVES_PIXELS;
  settings.UsesOpenCL = this->Device == static_cast<int>(DeviceKind::OpenCL) &&
                        this->Primitives != ISO_PRIMITIVES_PIXELS;
  // Whoever has chosen how triangles are found, made or culled expects triangles.
  const bool hasOwnMethod = this->Method != ISO_VISIBILITY_MAPS || settings.QueriesOpenGL ||
                            this->SeedRays || settings.UsesOpenCL ||
                            this->Culling != static_cast<int>(TriangleCulling::Automatic);
  const bool needsTriangles = detail.kind != ISO_DETAIL_FULL ||
                              (this->Primitives == ISO_PRIMITIVES_AUTOMATIC && hasOwnMethod);
  settings.Primitives =
      needsTriangles ? ISO_PRIMITIVES_TRIANGLES : static_cast<iso_primitives>(this->Primitives);
  settings.Propagation = {static_cast<iso_ray_order>(this->RayOrder),
                          static_cast<iso_stop_rule>(this->StopRule), this->MaximumCount,
                          this->CutOffAngle, this->SeedRays};
  settings.Reading = {this->GatheredReads, this->ImplicitOccluders};
  settings.Transfer = static_cast<iso_transfer>(this->Transfer);
  settings.MemoryLimit = static_cast<size_t>(std::min(this->MemoryLimit, 0x1p40) * 0x1p20);
}

} // namespace isosight
