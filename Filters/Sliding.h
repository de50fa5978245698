// What a filter keeps of its last meshes, so that the next isovalue costs only what changes.
#ifndef IsoSight_Sliding_h
#define IsoSight_Sliding_h

#include "Handle.h"
#include "Spares.h"
#include "Volume.h"

#include <vtkCellArray.h>

#include <map>
#include <vector>

namespace isosight {

// One volume's slider, and the cells of its last mesh.
class Track {
public:
  Handle<iso_slider> Slider = Create<iso_slider>(iso_slider_create);

  void KeepCells(vtkCellArray *cells, bool strips);
  // Null if they are of the other kind, or if someone has changed them.
  vtkSmartPointer<vtkCellArray> TakeCells(bool strips);

private:
  vtkSmartPointer<vtkCellArray> Cells;
  vtkMTimeType CellsTime = 0;
  bool AreStrips = false;
};

class Sliding {
public:
  // Drops the tracks of all other data.
  void Begin(const Volumes &volumes, const std::vector<double> &isovalues);
  void End() { this->Memory.Clear(); }
  void Forget() { this->Tracks.clear(); }

  Track &TrackOf(const Volume &volume) { return this->Tracks[volume.GetIdentity()]; }
  // Null while nothing slides: a mesh that is made once should not leave memory behind.
  Spares *GetSpares() { return this->IsUnderWay ? &this->Memory : nullptr; }
  // For each isovalue, the one that it was before the list last changed.
  const std::vector<double> &GetEarlier() const { return this->Earlier; }
  size_t GetBytes() const;

  int64_t CellsTouched = 0;

private:
  Spares Memory;
  std::map<Volume::Identity, Track> Tracks;
  std::vector<double> Present;
  std::vector<double> Earlier;
  bool IsUnderWay = false;
};

} // namespace isosight

#endif
