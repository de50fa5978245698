set(root "${PROJECT_SOURCE_DIR}")

# Data that is no volume gets the entry too, so that its users learn of the way out. Geometry is
# also what ParaView picks for a composite that mixes images and rectilinear grids.
set(extensions)
foreach(EXTENDED UniformGrid StructuredGrid UnstructuredGrid Geometry)
  set(file "${CMAKE_CURRENT_BINARY_DIR}/${EXTENDED}Extension.xml")
  configure_file("${root}/xml/Extension.xml.in" "${file}" @ONLY)
  list(APPEND extensions "${file}")
endforeach()

if(PARAVIEW_USE_PYTHON)
  set(python_modules PYTHON_MODULES isosight.py)
endif()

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
  ${python_modules}
  XML_DOCUMENTATION OFF)

# The client-server wrappers that ParaView generates for each module.
foreach(wrappers vtkIsoSightFiltersCS vtkIsoSightRepresentationsCS)
  if(TARGET ${wrappers})
    set_target_properties(${wrappers} PROPERTIES
      UNITY_BUILD "${ISOSIGHT_UNITY_BUILD}" UNITY_BUILD_BATCH_SIZE 0)
  endif()
endforeach()
