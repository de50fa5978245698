// The display's properties, from what the user gave to what a step can use.
#ifndef IsoSight_Settings_h
#define IsoSight_Settings_h

#include "Volume.h"

#include <isosight/rays.h>
#include <isosight/wire.h>

class vtkMatrix4x4;

namespace isosight {

// Checked, and in the data's coordinates.
struct Settings {
  std::vector<double> Isovalues;
  ArrayChoice ColorBy; // no name for a solid colour
  iso_detail Detail{};
  std::vector<iso_plane> Planes;
  iso_transfer Transfer = ISO_TRANSFER_WEIGHTS;
  size_t MemoryLimit = 0;
  iso_reading Reading{ISO_USUALLY_GATHERED, true};
  iso_method Method = ISO_VISIBILITY_MAPS; // where culling is possible
  bool AsksOpenGL = false;
  iso_propagation Propagation = iso_usual_propagation();

  bool HasSameSurface(const Settings &other) const;
  bool operator==(const Settings &other) const;
};

// In world coordinates.
struct Properties {
  int Method = ISO_VISIBILITY_MAPS;
  int Occlusion = 0;
  bool SeedRays = iso_usual_propagation().seeds_maps;
  int RayOrder = iso_usual_propagation().order;
  int StopRule = iso_usual_propagation().stop;
  int MaximumCount = iso_usual_propagation().most_bricks;
  double CutOffAngle = iso_usual_propagation().cut_off_degrees;
  int Sieve = 0;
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

  // Takes each value that is sound, and says what is wrong with the first that is not.
  std::string Accept(const Properties &given);

  void ApplyTo(Settings &settings, vtkMatrix4x4 *dataToWorld) const;
};

// Unlike ==, it finds NaN equal to itself.
bool SameBits(const std::vector<double> &a, const std::vector<double> &b);

} // namespace isosight

#endif
