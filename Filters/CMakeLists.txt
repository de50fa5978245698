vtk_module_add_module(IsoSight::Filters
  FORCE_STATIC
  CLASSES vtkIsoSightContour vtkIsoSightReader vtkIsoSightVisibleSurface vtkIsoSightWriter
  SOURCES
    ArrayView.cxx
    Diagnosis.cxx
    Grid.cxx
    MeshBuilder.cxx
    Preview.cxx
    Projection.cxx
    StoreAccess.cxx
    StoreOutput.cxx
    Upstream.cxx
    Volume.cxx)
vtk_module_link(IsoSight::Filters PUBLIC IsoSight::Core PRIVATE isosight_warnings)
