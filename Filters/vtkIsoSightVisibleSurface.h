/**
 * @class vtkIsoSightVisibleSurface
 * @brief The part of an isosurface that a camera sees, as one welded mesh.
 *
 * From that camera and at that image size it gives the picture of the whole surface. It keeps or
 * drops whole bricks of 8^3 cells.
 */
#ifndef vtkIsoSightVisibleSurface_h
#define vtkIsoSightVisibleSurface_h

#include "vtkIsoSightContour.h"

class VTKISOSIGHTFILTERS_EXPORT vtkIsoSightVisibleSurface : public vtkIsoSightContour {
public:
  static vtkIsoSightVisibleSurface *New();
  vtkTypeMacro(vtkIsoSightVisibleSurface, vtkIsoSightContour);
  vtkIsoSightVisibleSurface(const vtkIsoSightVisibleSurface &) = delete;
  void operator=(const vtkIsoSightVisibleSurface &) = delete;

  /** These mean what they do on a render view. */
  vtkSetVector3Macro(CameraPosition, double);
  vtkSetVector3Macro(CameraFocalPoint, double);
  vtkSetVector3Macro(CameraViewUp, double);
  vtkSetMacro(CameraViewAngle, double);
  vtkSetMacro(CameraParallelProjection, bool);
  vtkSetMacro(CameraParallelScale, double);
  vtkSetVector2Macro(ImageSize, int);

protected:
  vtkIsoSightVisibleSurface() = default;
  ~vtkIsoSightVisibleSurface() override = default;

#ifndef __VTK_WRAP__
  void Extract(isosight::Volumes &volumes, const isosight::MeshOptions &options,
               vtkDataObject *input, vtkDataObject *output) override;
#endif

private:
  void ComputeWorldToClip(const double bounds[6], double matrix[16]) const;

  double CameraPosition[3] = {0, 0, 1};
  double CameraFocalPoint[3] = {0, 0, 0};
  double CameraViewUp[3] = {0, 1, 0};
  double CameraViewAngle = 30;
  bool CameraParallelProjection = false;
  double CameraParallelScale = 1;
  int ImageSize[2] = {1024, 1024};
};

#endif
