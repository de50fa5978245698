# Without components, ParaView's package asks for Qt's headers.
find_package(ParaView 5.11 REQUIRED COMPONENTS RemotingViews VTKExtensionsIOCore)

# The first python3 on PATH may not be the one that ParaView embeds.
if(NOT Python3_EXECUTABLE AND EXISTS /usr/bin/python3)
  set(Python3_EXECUTABLE /usr/bin/python3)
endif()
find_package(Python3 REQUIRED COMPONENTS Interpreter Development)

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
