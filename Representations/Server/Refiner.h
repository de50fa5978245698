// One rank's side of a display. It holds the rank's volumes and Core's engine, takes the steps that
// the client asks for, and encodes the new patches if the client draws them.
#ifndef IsoSight_Refiner_h
#define IsoSight_Refiner_h

#include "Device.h"
#include "Drawing/GLOcclusion.h"
#include "Handle.h"
#include "Shared/Settings.h"
#include "Shared/Step.h"

#include <isosight/link_policy.h>
#include <isosight/memory_policy.h>

#include <optional>

namespace isosight {

class Refiner {
public:
  // Every rank must call it. A failure here is reported by the next step.
  void SetInput(const PipelineInput &input, const ArrayChoice &choice);

  // Frees the patches and releases the data. The indices are kept, in case the same data returns.
  void Release();

  // The whole surface for ParaView to draw. Steps then only report on it.
  vtkSmartPointer<vtkDataObject> BuildWholeMesh(vtkDataObject *input, const Settings &settings);

  // Two points with the surface's bounds, arrays and ranges, for ParaView's data information.
  vtkSmartPointer<vtkDataObject> BuildStandIn();

  // Every rank must call it, even one that has no data or has failed.
  StepResult Step(const StepRequest &request, const Settings &settings);

  // Null unless it has taken a step that made patches or pixels.
  iso_engine *GetEngine() const { return this->Engine.get(); }
  // Fills in the counts that describe what the engine shows, which a frame can change.
  void CountPicture(StepCounts &counts) const;

  std::array<double, 6> GetBounds() const { return this->Input.GetBounds(); }

private:
  void ReleaseInput();
  void DropEngine();
  void SetParts(const ArrayChoice &colorBy);
  iso_memory_shares ShareMemory(const StepRequest &request, const Settings &settings) const;
  void ConfigureEngine(const StepRequest &request, const Settings &settings);
  void ChooseOcclusion(bool openGL);
  bool Refine(const StepRequest &request, iso_engine *engine) const;
  void Count(StepCounts &counts) const;
  void CountDevice(StepCounts &counts) const;
  void CountReads(StepCounts &counts) const;
  void Send(const StepRequest &request, const Settings &settings, StepResult &result);

  StoreAccess Access;
  iso_cursor_stats ReadBefore{}; // as of the latest change of isovalue or data
  PickedIds Ids;
  Volumes Input;
  std::vector<std::shared_ptr<const void>> Indices;
  std::vector<ArrayView> ColorArrays;
  std::optional<ArrayChoice> ColoredBy; // set once the engine has its parts
  Settings LastSettings;
  Viewpoint LastViewpoint;
  std::optional<StepCounts> WholeMeshCounts;
  iso_status InputFailure = ISO_OK;
  Device Extractor;
  int64_t ExtractedBefore = 0; // by it, as of the latest change of isovalue or data
  Handle<iso_engine> Engine;
  Handle<iso_sender> Sender;
  std::unique_ptr<GLOcclusion> Occlusion;
  bool LacksOpenGL = false;
  int64_t BytesSent = 0;
  iso_send_history Sent = iso_send_history_empty();
};

} // namespace isosight

#endif
