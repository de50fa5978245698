# Debian 13 renames ParaView's Python modules after CMake has recorded their names, so
# find_package stops at missing files. We link none of them. CMake's generated code skips that
# check for a target whose framework is a directory.
file(GLOB python_exports
  /usr/lib/*/cmake/paraview-*/ParaViewPython*-targets.cmake
  /usr/lib/*/cmake/paraview-*/vtk/VTKPython-targets.cmake)
foreach(export IN LISTS python_exports)
  file(STRINGS "${export}" modules REGEX "^add_library\\(.* MODULE IMPORTED\\)$")
  list(TRANSFORM modules REPLACE "^add_library\\(([^ ]+) .*" "\\1")
  foreach(module IN LISTS modules)
    set("_cmake_import_check_xcframework_for_${module}" /)
  endforeach()
endforeach()

# Without components, ParaView's package asks for Qt's headers.
find_package(ParaView 5.11 REQUIRED COMPONENTS RemotingViews VTKExtensionsIOCore)

# ParaView may name these among its libraries' own dependencies, but does not look for them.
foreach(unused CLI11::CLI11 hdf5::hdf5 hdf5::hdf5_hl NetCDF::NetCDF protobuf::libprotobuf)
  if(NOT TARGET ${unused})
    add_library(${unused} INTERFACE IMPORTED)
  endif()
endforeach()

# The first python3 on PATH may not be the one that ParaView embeds.
if(NOT Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
if(PARAVIEW_USE_PYTHON)
  find_package(Python3 REQUIRED COMPONENTS Interpreter Development)
elseif(ISOSIGHT_BUILD_TESTS)
  find_package(Python3 REQUIRED COMPONENTS Interpreter)
endif()

set(BUILD_SHARED_LIBS ON)
paraview_plugin_scan(
  PLUGIN_FILES "${CMAKE_CURRENT_LIST_DIR}/paraview.plugin"
  PROVIDES_PLUGINS plugins
  ENABLE_BY_DEFAULT ON
  HIDE_PLUGINS_FROM_CACHE ON)
paraview_plugin_build(
  PLUGINS ${plugins}
  RUNTIME_DESTINATION "${CMAKE_INSTALL_BINDIR}"
  LIBRARY_DESTINATION lib
  LIBRARY_SUBDIRECTORY ""
  INSTALL_HEADERS OFF)
