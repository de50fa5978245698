add_executable(isosight Convert.cxx ConvertOptions.cxx Input.cxx Inspect.cxx Main.cxx Series.cxx
  Survey.cxx Terminal.cxx VtkInput.cxx)
target_compile_definitions(isosight PRIVATE ISOSIGHT_VERSION="${PROJECT_VERSION}")
target_link_libraries(isosight PRIVATE
  IsoSight::Filters VTK::IOImage VTK::IOXML VTK::IOXMLParser VTK::tiff
  isosight_warnings ${CMAKE_DL_LIBS})
isosight_unity_build(isosight)
# ParaView's libraries may lie outside the loader's path.
set_target_properties(isosight PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS isosight COMPONENT Runtime)
