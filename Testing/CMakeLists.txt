add_subdirectory(Core)
if(ISOSIGHT_BUILD_PLUGIN AND EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/Plugin/CMakeLists.txt")
  add_subdirectory(Plugin)
endif()
