/**
 * @class vtkIsoSightContour
 * @brief The whole isosurface of a volume, as one welded mesh.
 *
 * It gives the points and the number of triangles that vtkFlyingEdges3D gives. The input is image
 * data, a rectilinear grid, or a composite of them; the output is polygonal data, or a composite
 * of the same structure. SetInputArrayToProcess(0, ...) picks a point or cell array.
 */
#ifndef vtkIsoSightContour_h
#define vtkIsoSightContour_h

#include "vtkIsoSightFiltersModule.h"

#include <vtkDataObjectAlgorithm.h>

#include <memory>
#include <vector>

#ifndef __VTK_WRAP__
#include <isosight/detail.h>

namespace isosight {
struct MeshOptions;
struct Volumes;
} // namespace isosight
#endif

class VTKISOSIGHTFILTERS_EXPORT vtkIsoSightContour : public vtkDataObjectAlgorithm {
public:
  static vtkIsoSightContour *New();
  vtkTypeMacro(vtkIsoSightContour, vtkDataObjectAlgorithm);
  void PrintSelf(ostream &os, vtkIndent indent) override;
  vtkIsoSightContour(const vtkIsoSightContour &) = delete;
  void operator=(const vtkIsoSightContour &) = delete;

  void SetNumberOfContours(int count);
  void SetValue(int index, double value);

  /** Of an array with several: -1, the default, for the magnitude. */
  vtkSetMacro(Component, int);
  /** Samples of this value count as NaN, if it is used. */
  vtkSetMacro(UseMissingValue, bool);
  vtkSetMacro(MissingValue, double);

  vtkSetMacro(ComputeNormals, bool);
  vtkSetMacro(ComputeGradients, bool);
  vtkSetMacro(ComputeScalars, bool);
  vtkSetMacro(RemoveZeroAreaTriangles, bool);

  /** Strips take the place of triangles, and have no cell arrays. */
  vtkSetMacro(GenerateStrips, bool);
  /** Adds the cell array TopologyChanged: 1 where the previous isovalue had other triangles. */
  vtkSetMacro(MarkTopologyChanges, bool);

  /** Of the last execution: the cells triangulated again, and the memory kept for the next. */
  vtkIdType GetCellsTouched() const;
  vtkIdType GetSlidingBytes() const;

  /** A number that is negative or not finite is refused, and the earlier one stays in use. */
  enum Details { FULL = 0, FOCUS = 2, ERROR_BOUND = 3, DISTANCE = 5 };
  void SetDetail(int detail);
  void SetFocusPoint(double x, double y, double z);
  void SetFocusRadius(double radius);
  void SetErrorBound(double percent);
  void SetDistanceBound(double cells);

  /** 0 for the CPU, or 1 for OpenCL. The name is of what made the last mesh: "CPU", or a device. */
  vtkSetClampMacro(Device, int, 0, 1);
  const char *GetDeviceUsed() const;

  /** Points are floats unless this is vtkAlgorithm::DOUBLE_PRECISION. */
  vtkSetMacro(OutputPointsPrecision, int);

protected:
  vtkIsoSightContour();
  ~vtkIsoSightContour() override;

  int FillInputPortInformation(int port, vtkInformation *info) override;
  int RequestDataObject(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;
  int RequestUpdateExtent(vtkInformation *, vtkInformationVector **,
                          vtkInformationVector *) override;
  int RequestData(vtkInformation *, vtkInformationVector **, vtkInformationVector *) override;

#ifndef __VTK_WRAP__
  /** Fills the output from indexed volumes. Throws isosight::Failure. */
  virtual void Extract(isosight::Volumes &volumes, const isosight::MeshOptions &options,
                       vtkDataObject *input, vtkDataObject *output);
#endif

private:
#ifndef __VTK_WRAP__
  void AcceptDetail(const iso_detail &detail, const char *messageStart);
  iso_detail Detail{ISO_DETAIL_FULL, 0, 0, {}, 1, 0.5, nullptr, nullptr, 0.5};
#endif
  std::vector<double> Values;
  int Component = -1;
  bool UseMissingValue = false;
  double MissingValue = 1e20;
  bool ComputeNormals = true;
  bool ComputeGradients = false;
  bool ComputeScalars = true;
  bool RemoveZeroAreaTriangles = false;
  bool GenerateStrips = false;
  bool MarkTopologyChanges = false;
  int Device = 0;
  int OutputPointsPrecision = vtkAlgorithm::DEFAULT_PRECISION;

  struct Internals;
  std::unique_ptr<Internals> State;
};

#endif
