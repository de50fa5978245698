// The display's properties as the user gives them: unchecked, and in world coordinates.
#ifndef IsoSight_Properties_h
#define IsoSight_Properties_h

#include "Device.h"
#include "Shared/Settings.h"

#include <array>

class vtkMatrix4x4;

namespace isosight {

// The choices of IsoOcclusion.
enum class OcclusionQueries { Software, OpenGL };

struct Properties {
  int Primitives = ISO_PRIMITIVES_AUTOMATIC;
  int Method = ISO_VISIBILITY_MAPS;
  int Device = static_cast<int>(DeviceKind::CPU);
  int Occlusion = static_cast<int>(OcclusionQueries::Software);
  bool SeedRays = iso_usual_propagation().seeds_maps;
  int RayOrder = iso_usual_propagation().order;
  int StopRule = iso_usual_propagation().stop;
  int MaximumCount = iso_usual_propagation().most_bricks;
  double CutOffAngle = iso_usual_propagation().cut_off_degrees;
  int Culling = static_cast<int>(TriangleCulling::Automatic);
  int Detail = ISO_DETAIL_FULL;
  double PixelError = 1;
  std::array<double, 3> FocusPoint{};
  double FocusRadius = 1;
  double ErrorBound = 0.5;
  std::vector<double> ClipPlanes;
  bool Clip = false;
  std::array<double, 3> ClipOrigin{};
  std::array<double, 3> ClipNormal{1, 0, 0};
  int Transfer = ISO_TRANSFER_WEIGHTS;
  double MemoryLimit = 2048;
  int GatheredReads = ISO_USUALLY_GATHERED;
  bool ImplicitOccluders = true;

  // Copies each value that is valid. Returns what is wrong with the first that is not, or "".
  std::string Accept(const Properties &given);

  // Fills in all of the settings but the isovalues and the array to colour by.
  void ApplyTo(Settings &settings, vtkMatrix4x4 *dataToWorld) const;
};

} // namespace isosight

#endif
