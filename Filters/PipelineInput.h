// What a filter or a representation learns from the VTK pipeline about its input.
#ifndef IsoSight_PipelineInput_h
#define IsoSight_PipelineInput_h

#include "StoreAccess.h"

#include <vtkType.h>

#include <cmath>
#include <optional>
#include <string>

class vtkAlgorithm;
class vtkDataObject;

namespace isosight {

// From the two properties. NaN and the infinities are missing anyway.
inline std::optional<double> MissingValueOf(bool use, double value) {
  return use && std::isfinite(value) ? std::optional(value) : std::nullopt;
}

inline iso_missing_value ForCore(std::optional<double> missingValue) {
  return {missingValue.has_value(), missingValue.value_or(0)};
}

// The array to contour, or to colour by. An empty name stands for the active scalars.
struct ArrayChoice {
  std::string Name;
  bool OnCells = false;
  int Component = ISO_MAGNITUDE;
  std::optional<double> MissingValue{};

  bool MayBeOnCells() const { return this->OnCells || this->Name.empty(); }
  bool operator==(const ArrayChoice &other) const {
    return this->Name == other.Name && this->OnCells == other.OnCells &&
           this->Component == other.Component && this->MissingValue == other.MissingValue;
  }
};

// The layers of ghost cells that keep normals smooth from one piece to the next.
inline int GhostLevelsFor(const ArrayChoice &choice) {
  return choice.MayBeOnCells() ? 2 : 1;
}

// It borrows from the pipeline, and is valid until the next update.
struct PipelineInput {
  vtkDataObject *Data = nullptr;
  vtkMTimeType Time = 0;            // when its source last made or changed it
  const int *WholeExtent = nullptr; // if the pipeline knows it
  StoredStep Stored{};              // if the data is a store's preview, straight from the reader
  int Piece = 0;
  int Pieces = 1;

  bool IsPiece() const { return this->Pieces > 1; }
};

// When a source last made or changed its output.
vtkMTimeType SourceTimeOf(vtkDataObject *output);

// The consumer's first input.
PipelineInput InputOf(vtkAlgorithm *consumer);

// The array that SetInputArrayToProcess(0, ...) has chosen.
ArrayChoice ChoiceOf(vtkAlgorithm *consumer, int component,
                     std::optional<double> missingValue = {});

} // namespace isosight

#endif
