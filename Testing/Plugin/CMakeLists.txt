add_library(isosight_rank_preload MODULE support/prompt_expat.c support/sleepy_yield.c)
target_compile_definitions(isosight_rank_preload PRIVATE _GNU_SOURCE)
target_link_libraries(isosight_rank_preload PRIVATE isosight_warnings expat ${CMAKE_DL_LIBS})
set_target_properties(isosight_rank_preload PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

set(environment
  "ISOSIGHT_PLUGIN=$<TARGET_FILE:IsoSight>"
  "ISOSIGHT_TOOL=$<TARGET_FILE:isosight>"
  "ISOSIGHT_RANK_PRELOAD=$<TARGET_FILE:isosight_rank_preload>")
file(GLOB test_sources CONFIGURE_DEPENDS test_*.py)
foreach(source IN LISTS test_sources)
  get_filename_component(stem "${source}" NAME_WE)
  string(REGEX REPLACE "^test_" "plugin." name "${stem}")
  add_test(NAME ${name} COMMAND "${Python3_EXECUTABLE}" -B -m pytest "${source}")
  set_tests_properties(${name} PROPERTIES
    LABELS plugin COST 1 TIMEOUT 1800 ENVIRONMENT "${environment}")
endforeach()

# CTest starts the costliest first, and Core's short tests then fill the gaps.
set_tests_properties(plugin.client_server PROPERTIES COST 3)
set_tests_properties(plugin.exactness plugin.gui plugin.methods plugin.pixels plugin.servers plugin.soak
  PROPERTIES COST 2)
