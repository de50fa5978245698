/**
 * @class vtkIsoSightRepresentation
 * @brief The "Isosurface" representation.
 *
 * It exists on every process. Where the data is, its isosight::Refiner extracts patches, each the
 * triangles of 8 x 8 x 8 cells, or casts rays, whenever the client asks for a step. Where the
 * picture is made, its vtkIsoSightMapper draws them. For the few settings that patches cannot
 * serve, it hands the whole mesh to its superclass, and ParaView delivers and draws that like any
 * surface.
 */
#ifndef vtkIsoSightRepresentation_h
#define vtkIsoSightRepresentation_h

#include "vtkIsoSightRepresentationsModule.h"

#include <vtkGeometryRepresentationWithFaces.h>

#include <memory>
#include <string>
#include <vector>

#ifndef __VTK_WRAP__
namespace isosight {
struct StepCounts;
struct StepRequest;
struct StepResult;
} // namespace isosight
#endif

class VTKISOSIGHTREPRESENTATIONS_EXPORT vtkIsoSightRepresentation
    : public vtkGeometryRepresentationWithFaces {
public:
  static vtkIsoSightRepresentation *New();
  vtkTypeMacro(vtkIsoSightRepresentation, vtkGeometryRepresentationWithFaces);
  vtkIsoSightRepresentation(const vtkIsoSightRepresentation &) = delete;
  void operator=(const vtkIsoSightRepresentation &) = delete;

  enum Methods { VISIBILITY_MAPS = 0, WHOLE_SURFACE = 1, RAY_PROPAGATION = 2 };

  /** The display properties of the same names. */
  void SetIsoArray(int index, int port, int connection, int association, const char *name);
  void SetIsoComponent(int component);
  void SetIsoUseMissingValue(int use);
  void SetIsoMissingValue(double value);
  void SetNumberOfIsoValues(int count);
  void SetIsoValue(int index, double value);
  void SetIsoPrimitives(int primitives);
  void SetIsoMethod(int method);
  void SetIsoDevice(int device);
  void SetIsoOcclusion(int occlusion);
  void SetIsoSeedRays(int use);
  void SetIsoRayOrder(int order);
  void SetIsoStopRule(int rule);
  void SetIsoMaximumCount(int bricks);
  void SetIsoCutOffAngle(double degrees);
  void SetIsoSieve(int use);
  vtkSetMacro(IsoStyle, int);
  void SetIsoDetail(int detail);
  void SetIsoPixelError(double pixels);
  void SetIsoFocusPoint(double x, double y, double z);
  void SetIsoFocusRadius(double radius);
  void SetIsoErrorBound(double percent);
  void SetIsoClipPlanesLength(int count);
  void SetIsoClipPlanesNumber(int index, double number);
  void SetIsoClip(int clip);
  void SetIsoClipOrigin(double x, double y, double z);
  void SetIsoClipNormal(double x, double y, double z);
  void SetIsoTransfer(int transfer);
  void SetIsoMemoryLimit(double mebibytes);
  void SetIsoGatheredReads(int count);
  void SetIsoImplicitOccluders(int use);

  /** Draws the whole mesh for a reason that only the client knows, such as an export. */
  vtkSetMacro(ForceWholeMesh, bool);
  vtkGetMacro(ForceWholeMesh, bool);

  /** Says that Save Geometry writes that mesh, to which IsoMemoryLimit then does not apply. */
  vtkSetMacro(SavesGeometry, bool);
  vtkGetMacro(SavesGeometry, bool);

  void SetVisibility(bool visible) override;
  void SetNormalArray(const char *name) override;
  int ProcessViewRequest(vtkInformationRequestKey *request, vtkInformation *inInfo,
                         vtkInformation *outInfo) override;
  using vtkGeometryRepresentationWithFaces::GetInternalOutputPort;
  vtkAlgorithmOutput *GetInternalOutputPort(int port, int connection) override;

#ifndef __VTK_WRAP__
  /** On every rank with the data: takes one step of refinement. */
  isosight::StepResult Step(const isosight::StepRequest &request);

  // The rest is for the client.

  /** Applies the ranks' messages, or drops the patches if there are none. Throws Failure. */
  void Receive(const isosight::StepResult &result);
  /** Replaces the ranks' triangles and revision by those of the patches received. */
  void CountReceived(isosight::StepCounts &counts) const;
  /** Adds the triangles that the last frame gave OpenGL, and any failure to draw it. */
  void CountDrawing(isosight::StepCounts &counts);

  /** A number that changes with the data, and with each property that a step uses. */
  uint64_t GetGeneration();
  bool GetDrawsWholeMesh() const {
    return this->DrawsWholeMesh;
  }
  /** Whether the display's own properties allow hidden parts to be left out. */
  bool CanCull();
  /** Whether they allow rays to resolve the picture. */
  bool CanCast() const;
  bool IsTranslucent();
  bool DetailFollowsCamera() const;
  /** What is wrong with a property whose earlier value is still in use, or "". */
  const std::string &GetPropertyError() const;
  const std::vector<double> &GetIsoValues() const;
  void SetStatusText(const std::string &text);
#endif

protected:
  vtkIsoSightRepresentation();
  ~vtkIsoSightRepresentation() override;

  int RequestUpdateExtent(vtkInformation *, vtkInformationVector **,
                          vtkInformationVector *) override;
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
  bool AddToView(vtkView *view) override;
  bool RemoveFromView(vtkView *view) override;
  void UpdateColoringParameters() override;

private:
  bool NeedsWholeMesh();
  bool DrawsPlainSurface() const;
  void PrepareUpdate();
  void ReportBounds(vtkInformation *inInfo);
  void TakeDeliveredBounds(vtkInformation *inInfo);

  void NoteMissingValue();
  void NoteSettings();
#ifndef __VTK_WRAP__
  void ChooseScenes(const isosight::StepCounts &counts);
#endif

  bool UseMissingValue = false;
  double MissingValue = 1e20;
  int IsoStyle = SURFACE;
  bool ForceWholeMesh = false;
  bool SavesGeometry = false;
  bool DrawsWholeMesh = false;
  bool HasOtherNormals = false;
  uint64_t Generation = 0;

  struct Internals;
  std::unique_ptr<Internals> State;
};

#endif
