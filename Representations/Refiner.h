// The representation's side that holds the data: one rank's volumes, engine and sender.
#ifndef IsoSight_Refiner_h
#define IsoSight_Refiner_h

#include "GLOcclusion.h"
#include "Handle.h"
#include "Settings.h"
#include "Step.h"

#include <optional>

namespace isosight {

// The name of the array that the patches' own normals go by.
constexpr const char *NormalsName = "Normals";

class Refiner {
public:
  // A failure here is reported by the next step.
  void SetInput(const DatedData &input, const ArrayChoice &choice);

  // Lets go of the patches and the data, and keeps the indices for when the same data is back.
  void Release();

  // The whole surface for ParaView to draw. Steps then only report on it.
  vtkSmartPointer<vtkDataObject> BuildWholeMesh(vtkDataObject *input, const Settings &settings);

  // Points that stand for the surface where ParaView asks for its bounds and arrays.
  vtkSmartPointer<vtkDataObject> BuildStandIn() const;

  // Every rank must call it, whatever it holds.
  StepResult Step(const StepRequest &request, const Settings &settings);

  const iso_scene *GetScene() const {
    return this->Engine ? iso_engine_scene(this->Engine.get()) : nullptr;
  }
  std::array<double, 6> GetBounds() const { return this->Found.GetBounds(); }

private:
  void ReleaseInput();
  void DropEngine();
  void SetParts(const ArrayChoice &colorBy);
  void Instruct(const StepRequest &request, const Settings &settings);
  void ChooseOcclusion(bool openGL);
  bool Refine(const StepRequest &request, iso_engine *engine) const;
  void Count(Counts &counts) const;
  void CountReads(Counts &counts) const;
  void Send(const StepRequest &request, const Settings &settings, StepResult &result);

  StoreAccess Access;
  iso_cursor_stats ReadBefore{}; // the latest change of isovalue or data
  PickedIds Ids;
  Volumes Found;
  std::vector<std::shared_ptr<iso_index>> Indices;
  std::vector<ArrayView> ColorArrays;
  std::optional<ArrayChoice> ColoredBy; // set once the engine has its parts
  Settings LastSettings;
  Viewpoint LastViewpoint;
  std::optional<Counts> OfWholeMesh;
  iso_status InputFailure = ISO_OK;
  Handle<iso_engine> Engine;
  Handle<iso_sender> Sender;
  std::unique_ptr<GLOcclusion> Occlusion;
  bool LacksOpenGL = false;
  int64_t BytesSent = 0;
  bool HasUnsent = false;
  double BytesPerTriangle = 2;
};

} // namespace isosight

#endif
