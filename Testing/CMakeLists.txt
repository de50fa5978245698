add_subdirectory(Core)
if(ISOSIGHT_BUILD_PLUGIN)
  add_subdirectory(Plugin)
endif()
