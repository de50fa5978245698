set(root "${PROJECT_SOURCE_DIR}")

# Data that is no volume gets the entry too, so that its users learn of the way out. Geometry is
# also what ParaView picks for a composite that mixes images and rectilinear grids.
set(extended UniformGrid StructuredGrid UnstructuredGrid Geometry)
if(ParaView_VERSION VERSION_GREATER_EQUAL 6)
  list(APPEND extended RectilinearGrid)
endif()
set(extensions)
foreach(EXTENDED IN LISTS extended)
  set(file "${CMAKE_CURRENT_BINARY_DIR}/${EXTENDED}Extension.xml")
  configure_file("${root}/xml/Extension.xml.in" "${file}" @ONLY)
  list(APPEND extensions "${file}")
endforeach()

paraview_add_plugin(IsoSight
  REQUIRED_ON_CLIENT
  REQUIRED_ON_SERVER
  VERSION "${PROJECT_VERSION}"
  MODULES IsoSight::Filters IsoSight::Representations
  MODULE_FILES "${root}/Filters/vtk.module" "${root}/Representations/vtk.module"
  SERVER_MANAGER_XML
    "${root}/xml/IsoSightContour.xml"
    "${root}/xml/IsoSightVisibleSurface.xml"
    "${root}/xml/IsoSightSpectrum.xml"
    "${root}/xml/IsoSightReader.xml"
    "${root}/xml/IsoSightVolumeReader.xml"
    "${root}/xml/IsoSightWriter.xml"
    "${root}/xml/IsoSightRepresentation.xml"
    ${extensions}
  XML_DOCUMENTATION OFF)

if(PARAVIEW_USE_PYTHON)
  vtk_encode_string(INPUT isosight.py NAME IsoSightPythonSource
    HEADER_OUTPUT header SOURCE_OUTPUT source)
  target_sources(IsoSight PRIVATE PythonModule.cxx "${header}" "${source}")
  target_include_directories(IsoSight PRIVATE "${CMAKE_CURRENT_BINARY_DIR}")
  target_link_libraries(IsoSight PRIVATE ParaView::RemotingCore)
endif()

# The client-server wrappers that ParaView generates for each module.
foreach(wrappers vtkIsoSightFiltersCS vtkIsoSightRepresentationsCS)
  if(TARGET ${wrappers})
    set_target_properties(${wrappers} PROPERTIES
      UNITY_BUILD "${ISOSIGHT_UNITY_BUILD}" UNITY_BUILD_BATCH_SIZE 0)
  endif()
endforeach()
