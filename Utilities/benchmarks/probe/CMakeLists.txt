add_library(isosight_probe MODULE EXCLUDE_FROM_ALL OpenGL.cxx apart.c progress.c stages.c
  "${PROJECT_SOURCE_DIR}/Testing/Core/support/distances.c")
target_include_directories(isosight_probe PRIVATE
  "${PROJECT_SOURCE_DIR}/Core" "${PROJECT_SOURCE_DIR}/Testing/Core")
target_compile_definitions(isosight_probe PRIVATE _GNU_SOURCE)
target_link_libraries(isosight_probe PRIVATE IsoSight::Core IsoSight::Representations isosight_warnings)
