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
  vtkSetMacro(ComputeNormals, bool);
  vtkSetMacro(ComputeGradients, bool);
  vtkSetMacro(ComputeScalars, bool);
  vtkSetMacro(RemoveZeroAreaTriangles, bool);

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
  std::vector<double> Values;
  int Component = -1;
  bool ComputeNormals = true;
  bool ComputeGradients = false;
  bool ComputeScalars = true;
  bool RemoveZeroAreaTriangles = false;
  int OutputPointsPrecision = vtkAlgorithm::DEFAULT_PRECISION;

  struct Memory;
  std::unique_ptr<Memory> Kept;
};

#endif
