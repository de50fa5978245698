add_executable(isosight Convert.cxx InputFiles.cxx InputSeries.cxx Inspect.cxx Main.cxx Mesh.cxx
  Terminal.cxx VolumeOptions.cxx)
target_include_directories(isosight PRIVATE .)
target_compile_definitions(isosight PRIVATE ISOSIGHT_VERSION="${PROJECT_VERSION}")
target_link_libraries(isosight PRIVATE IsoSight::Filters isosight_warnings)
# The work is in Core and Filters. Optimising what calls them would only slow the build.
target_compile_options(isosight PRIVATE -O0)
include(Serve/Serve.cmake)
isosight_unity_build(isosight)
# ParaView's libraries may lie outside the loader's path.
set_target_properties(isosight PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS isosight COMPONENT Runtime)
