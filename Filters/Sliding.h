// What a filter keeps of its last meshes, so that the next isovalue costs only what changes.
#ifndef IsoSight_Sliding_h
#define IsoSight_Sliding_h

#include "BufferPool.h"
#include "Handle.h"
#include "Volumes.h"

#include <vtkCellArray.h>

#include <map>
#include <vector>

namespace isosight {

// One volume's iso_slider, which moves the last mesh to a nearby isovalue, and that mesh's cells.
class SlidingMesh {
public:
  Handle<iso_slider> Slider = Create<iso_slider>(iso_slider_create);

  void KeepCells(vtkCellArray *cells, bool strips);
  // Null if the kept cells are of the other kind, or a consumer has changed them.
  vtkSmartPointer<vtkCellArray> TakeCells(bool strips);

private:
  vtkSmartPointer<vtkCellArray> Cells;
  vtkMTimeType CellsTime = 0;
  bool AreStrips = false;
};

class Sliding {
public:
  // Call it before each execution, and End after it. It drops what is kept for any other data.
  void Begin(const Volumes &volumes, const std::vector<double> &isovalues);
  void End() { this->Pool.Clear(); }
  void Forget() { this->Meshes.clear(); }

  SlidingMesh &MeshOf(const Volume &volume) { return this->Meshes[volume.GetIdentity()]; }
  // Null at the first execution on this data: a mesh made once should not leave memory behind.
  BufferPool *GetBufferPool() { return this->IsUnderWay ? &this->Pool : nullptr; }
  // For each isovalue, the one that it was before the list last changed.
  const std::vector<double> &GetEarlier() const { return this->Earlier; }
  size_t GetBytes() const;

  int64_t CellsTouched = 0;

private:
  BufferPool Pool;
  std::map<VolumeIdentity, SlidingMesh> Meshes;
  std::vector<double> Present;
  std::vector<double> Earlier;
  bool IsUnderWay = false;
};

} // namespace isosight

#endif
