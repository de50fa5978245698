# ParaView's macros would also install the static libraries that the plugin is made of.
set_property(DIRECTORY Plugin PROPERTY EXCLUDE_FROM_ALL ON)
set_target_properties(IsoSight PROPERTIES EXCLUDE_FROM_ALL OFF)

set(plugin_destination lib/IsoSight)
install(TARGETS IsoSight LIBRARY DESTINATION "${plugin_destination}" COMPONENT Runtime)
install(FILES CMake/IsoSight.plugins DESTINATION "${plugin_destination}" COMPONENT Runtime)

set(CPACK_PACKAGING_INSTALL_PREFIX /usr)
get_filename_component(paraview_programs "${ParaView_PREFIX_PATH}/bin" REALPATH)
foreach(script postinst postrm)
  configure_file(CMake/register.sh.in debian/${script} @ONLY)
  list(APPEND CPACK_DEBIAN_RUNTIME_PACKAGE_CONTROL_EXTRA "${PROJECT_BINARY_DIR}/debian/${script}")
endforeach()

# A component of its own, since it alone writes outside the prefix.
configure_file(CMake/Register.cmake.in Register.cmake @ONLY)
install(SCRIPT "${PROJECT_BINARY_DIR}/Register.cmake" COMPONENT Registration)
