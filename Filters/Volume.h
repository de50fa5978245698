// The one adapter from VTK's data to Core's volume view.
#ifndef IsoSight_Volume_h
#define IsoSight_Volume_h

#include "Grid.h"
#include "StoreAccess.h"

#include <isosight/engine.h>

#include <vtkDataSet.h>

#include <array>
#include <string>
#include <tuple>

class vtkAlgorithm;

namespace isosight {

// An empty name stands for the active scalars.
struct ArrayChoice {
  std::string Name;
  bool OnCells = false;
  int Component = ISO_MAGNITUDE;

  bool operator==(const ArrayChoice &other) const {
    return this->Name == other.Name && this->OnCells == other.OnCells &&
           this->Component == other.Component;
  }
};

// The layers of ghost cells that keep normals smooth from one piece to the next.
inline int GhostLevelsFor(const ArrayChoice &choice) {
  return choice.OnCells || choice.Name.empty() ? 2 : 1;
}

// Data, and when its source last made or changed it.
struct DatedData {
  vtkDataObject *Data = nullptr;
  vtkMTimeType Time = 0;
  bool IsPiece = false;
  const int *WholeExtent = nullptr; // if the pipeline knows it
  StoredStep Stored{};              // if the data is a store's preview, straight from the reader
  int Piece = 0;
  int Pieces = 1;
};

DatedData InputOf(vtkAlgorithm *consumer);
// The first of the arrays that it is to process.
ArrayChoice ChoiceOf(vtkAlgorithm *consumer, int component);

class Volume {
public:
  Volume(vtkDataSet *grid, vtkDataArray *array, bool onCells, int component, unsigned int flatIndex,
         vtkMTimeType sourceTime);

  // The store's own volume, of which the grid and its array are the preview.
  Volume(const DatedData &input, iso_cursor *cursor, vtkDataArray *array, int32_t storedArray,
         int component);

  const iso_volume &Get() const { return this->View; }
  bool IsStored() const { return this->Cursor != nullptr; }
  int GetPiece() const { return this->Piece; }
  int GetPieces() const { return this->Pieces; }

  // One of the grid's arrays, or the store's in its place. It has no components if there is none.
  ArrayView Lend(vtkDataArray *array, bool onCells) const;

  // Of the field's finite values.
  std::array<double, 2> GetRange() const;
  vtkDataSet *GetDataSet() const { return this->Grid; }
  vtkDataArray *GetArray() const { return this->Array; }
  void NoteNeighbors(const DatedData &input, bool hasSiblings);
  unsigned int GetFlatIndex() const { return this->FlatIndex; }

  // The source's time covers its arrays and extents, and no two objects have the same time.
  using Identity = std::tuple<vtkMTimeType, unsigned int, const void *, bool, int>;
  Identity GetIdentity() const {
    return {this->DataTime, this->FlatIndex, this->Array, this->View.field.on_cells,
            this->View.component};
  }

  // The index, which every filter and display of this data shares. It may not be built yet.
  iso_index *GetIndex();

  iso_part AsPart() { return {this->View, this->GetIndex(), {}, false, this->FlatIndex}; }

  // Keeps the index for the next Volume of the same data, without keeping the data.
  std::shared_ptr<iso_index> HoldIndex() const { return this->Index; }

  // The name and type of the point array that holds each point's isovalue.
  std::string GetScalarsName() const;
  iso_type GetScalarsType() const;

private:
  vtkSmartPointer<vtkDataSet> Grid;
  vtkDataArray *Array;
  ArrayView Field;
  Geometry Place;
  iso_volume View{};
  unsigned int FlatIndex;
  vtkMTimeType DataTime;
  std::shared_ptr<iso_index> Index;
  const iso_store *Store = nullptr;
  iso_cursor *Cursor = nullptr;
  iso_index *StoredIndex = nullptr;
  int Piece = 0;
  int Pieces = 1;
};

struct Volumes {
  std::vector<Volume> Usable;
  std::string Refusal; // why some data is left out, which the user must hear
  std::string Absence; // why some holds no volume, which matters only if none does
  std::string Notice;  // why the surface may not be what the user expects

  // Reversed if there is no volume.

  std::array<double, 6> GetBounds() const;
};

// The volumes in a data set, or in the leaves of a composite one. Empty pieces are passed over.
// With an access, a store takes its preview's place, and the volume lasts until that moves on.
Volumes FindVolumes(const DatedData &input, const ArrayChoice &choice,
                    StoreAccess *access = nullptr);

} // namespace isosight

#endif
