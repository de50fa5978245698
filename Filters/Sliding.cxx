#include "Sliding.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace isosight {
namespace {

vtkMTimeType TimeOf(vtkCellArray *cells) {
  return std::max({cells->GetMTime(), cells->GetOffsetsArray()->GetMTime(),
                   cells->GetConnectivityArray()->GetMTime()});
}

// By position, or else by value if the list has grown or shrunk.
std::vector<double> Match(const std::vector<double> &isovalues, const std::vector<double> &before) {
  if (before.size() == isovalues.size())
    return before;
  std::vector<double> matched = isovalues;
  for (size_t i = 0; !before.empty() && i < isovalues.size(); ++i)
    matched[i] = *std::min_element(before.begin(), before.end(), [&](double a, double b) {
      return std::abs(a - isovalues[i]) < std::abs(b - isovalues[i]);
    });
  return matched;
}

} // namespace

void SlidingMesh::KeepCells(vtkCellArray *cells, bool strips) {
  this->Cells = cells;
  this->CellsTime = TimeOf(cells);
  this->AreStrips = strips;
}

vtkSmartPointer<vtkCellArray> SlidingMesh::TakeCells(bool strips) {
  const vtkSmartPointer<vtkCellArray> cells = std::exchange(this->Cells, nullptr);
  return cells && strips == this->AreStrips && TimeOf(cells) == this->CellsTime ? cells : nullptr;
}

void Sliding::Begin(const Volumes &volumes, const std::vector<double> &isovalues) {
  decltype(this->Meshes) kept;
  for (const Volume &volume : volumes.Usable)
    kept.insert(this->Meshes.extract(volume.GetIdentity()));
  this->Meshes = std::move(kept);
  this->IsUnderWay = !this->Meshes.empty();
  this->CellsTouched = 0;
  if (isovalues != this->Present)
    this->Earlier = Match(isovalues, this->Present);
  this->Present = isovalues;
}

size_t Sliding::GetBytes() const {
  size_t bytes = 0;
  for (const auto &[identity, mesh] : this->Meshes)
    bytes += iso_slider_bytes(mesh.Slider.get());
  return bytes;
}

} // namespace isosight
