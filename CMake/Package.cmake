# The Debian packages isosight and libisosight-dev, and the documents that each installs.
set(CPACK_GENERATOR DEB)
set(CPACK_VERBATIM_VARIABLES ON)
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "IsoSight maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "Interactive isosurfaces of very large volumes")
set(CPACK_DEB_COMPONENT_INSTALL ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_CONTROL_STRICT_PERMISSION ON)

set(CPACK_COMPONENTS_ALL Development)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_NAME libisosight-dev)
set(CPACK_DEBIAN_DEVELOPMENT_DESCRIPTION "The static C library, its headers and its CMake package.")
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_SECTION libdevel)
set(CPACK_DEBIAN_DEVELOPMENT_PACKAGE_DEPENDS "libblosc-dev, libcjson-dev, libdeflate-dev, \
libexpat1-dev, libtiff-dev, libxxhash-dev, libzstd-dev, pkg-config, zlib1g-dev")
install(DIRECTORY Examples/Core
  DESTINATION "${CMAKE_INSTALL_DATADIR}/isosight/examples" COMPONENT Development)
install(FILES LICENSE RENAME copyright
  DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/libisosight-dev" COMPONENT Development)

if(ISOSIGHT_BUILD_PLUGIN)
  list(APPEND CPACK_COMPONENTS_ALL Runtime)
  set(CPACK_DEBIAN_RUNTIME_PACKAGE_NAME isosight)
  set(CPACK_DEBIAN_RUNTIME_DESCRIPTION
    "The ParaView plugin, and the tool that writes its stores and serves them to web browsers.")
  set(CPACK_DEBIAN_RUNTIME_PACKAGE_SECTION science)
  # This also pins paraview to the release that was linked.
  set(CPACK_DEBIAN_RUNTIME_PACKAGE_SHLIBDEPS ON)
  set(CPACK_DEBIAN_RUNTIME_PACKAGE_DEPENDS python3-paraview)
  set(CPACK_DEBIAN_RUNTIME_PACKAGE_RECOMMENDS xdg-utils)
  install(DIRECTORY Examples/Python
    DESTINATION "${CMAKE_INSTALL_DATADIR}/isosight/examples" COMPONENT Runtime
    FILES_MATCHING PATTERN "*.py" PATTERN __pycache__ EXCLUDE)
  install(FILES LICENSE RENAME copyright
    DESTINATION "${CMAKE_INSTALL_DATADIR}/doc/isosight" COMPONENT Runtime)
endif()

include(CPack)
