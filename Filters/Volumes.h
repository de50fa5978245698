// Finds the volumes in an input, which may be composite.
#ifndef IsoSight_Volumes_h
#define IsoSight_Volumes_h

#include "Volume.h"

#include <vector>

namespace isosight {

struct Volumes {
  std::vector<Volume> Usable;
  std::string Error;    // why some of the data is left out, which the user must be told
  std::string WhyEmpty; // why some block holds no volume, which matters only if none does
  std::string Warning;  // why the surface may not be what the user expects

  // Each minimum is above its maximum if there is no volume.
  std::array<double, 6> GetBounds() const;

  // While the result is held, the same data gets the same indices again. It does not hold the data.
  std::vector<std::shared_ptr<const void>> HoldIndices();
};

// The volumes in a data set, or in the leaves of a composite one. Empty pieces are skipped.
// Given an access, a store takes the place of its preview. That volume is valid until the access
// moves to another time step or is released.
Volumes FindVolumes(const PipelineInput &input, const ArrayChoice &choice,
                    StoreAccess *access = nullptr);

} // namespace isosight

#endif
