// The whole surface as polygonal data, for the settings that only ParaView's own drawing serves.
#ifndef IsoSight_WholeMesh_h
#define IsoSight_WholeMesh_h

#include "Shared/Settings.h"
#include "Volumes.h"

namespace isosight {

struct WholeMesh {
  vtkSmartPointer<vtkDataObject> Data;
  int Level = 0;       // how many times its resolution was halved to fit the memory limit
  std::string Error{}; // why a mesh that is to be saved is empty
};

// It is made for no camera, so the detail "Pixel" gives full detail. Throws Failure.
WholeMesh BuildWholeMesh(Volumes &volumes, vtkDataObject *input, const Settings &settings);

} // namespace isosight

#endif
