// The one adapter from VTK's data to Core's volume view.
#ifndef IsoSight_Volume_h
#define IsoSight_Volume_h

#include "Grid.h"
#include "IndexCache.h"
#include "PipelineInput.h"

#include <isosight/engine.h>

#include <vtkDataSet.h>

#include <array>
#include <string>

class vtkStructuredGrid;

namespace isosight {

// The name of a surface's own normals, in a mesh and among the arrays to colour by.
constexpr const char *NormalsName = "Normals";

// One array of one grid. It keeps the grid's arrays alive, and copies no samples.
class Volume {
public:
  // Both constructors throw Failure.
  Volume(vtkDataSet *grid, vtkDataArray *array, bool onCells, int component, unsigned int flatIndex,
         vtkMTimeType sourceTime);

  // The full volume in a store, of which the input and its array are the preview.
  Volume(const PipelineInput &input, iso_cursor *cursor, vtkDataArray *array, int32_t storedArray,
         int component);

  const iso_volume &Get() const { return this->View; }
  bool IsStored() const { return this->Cursor != nullptr; }
  int GetPiece() const { return this->Piece; }
  int GetPieces() const { return this->Pieces; }

  // Another of the grid's arrays, or the store's array of that name. The view has no components if
  // the array does not fit the grid, or the store lacks it.
  ArrayView ViewOf(vtkDataArray *array, bool onCells) const;

  // Call it before the index is first used.
  void SetMissingValue(std::optional<double> value) { this->View.missing_value = ForCore(value); }

  // The least and the greatest finite value but the missing one, for which it builds the index. A
  // store with a missing value gives its preview's range. The least is the greater if there is
  // none.
  std::array<double, 2> GetRange();
  vtkDataSet *GetDataSet() const { return this->Grid; }
  // Marks the faces at which another block or piece may go on, where detail must stay full.
  void NoteNeighbors(const PipelineInput &input, bool hasSiblings);
  // Has it read past its border, as JoinBlocks has arranged.
  void Join(std::shared_ptr<const iso_neighbours> neighbors, NeighborTimes times);
  unsigned int GetFlatIndex() const { return this->FlatIndex; }
  vtkMTimeType GetDataTime() const { return this->DataTime; }

  VolumeIdentity GetIdentity() const {
    return {this->DataTime,
            this->FlatIndex,
            this->Array,
            this->View.field.on_cells,
            this->View.component,
            MissingValueOf(this->View.missing_value.used, this->View.missing_value.value),
            this->JoinedAt};
  }

  // The index, which every filter and display of this data shares. It may not be built yet.
  iso_index *GetIndex();

  iso_part AsPart() { return {this->View, this->GetIndex(), {}, false, this->FlatIndex}; }

  // A share in that index. Null for a store, which has its own.
  std::shared_ptr<iso_index> HoldIndex();

  // A share in the boxes of a structured grid's nodes, or null.
  std::shared_ptr<const iso_curvilinear> HoldBoxes() const { return this->Curvilinear; }

  // The name and type of the point array that holds each point's isovalue.
  std::string GetScalarsName() const;
  iso_type GetScalarsType() const;

private:
  void PlaceOn(vtkStructuredGrid *grid);

  vtkSmartPointer<vtkDataSet> Grid;
  vtkDataArray *Array;
  ArrayView Field;
  Geometry Placement;
  vtkSmartPointer<vtkDataArray> Points; // of a structured grid
  std::shared_ptr<const iso_curvilinear> Curvilinear;
  iso_volume View{};
  unsigned int FlatIndex;
  vtkMTimeType DataTime;
  std::shared_ptr<const iso_neighbours> Neighbors;
  NeighborTimes JoinedAt;
  std::shared_ptr<iso_index> Index;
  const iso_store *Store = nullptr;
  iso_cursor *Cursor = nullptr;
  iso_index *StoredIndex = nullptr;
  int Piece = 0;
  int Pieces = 1;
};

} // namespace isosight

#endif
