vtk_module_add_module(IsoSight::Filters
  FORCE_STATIC
  CLASSES vtkIsoSightContour vtkIsoSightVisibleSurface
  SOURCES ArrayView.cxx Diagnosis.cxx MeshBuilder.cxx Projection.cxx Volume.cxx)
vtk_module_link(IsoSight::Filters PUBLIC IsoSight::Core PRIVATE isosight_warnings)
