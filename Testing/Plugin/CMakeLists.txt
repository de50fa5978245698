add_library(isosight_sleepy_yield MODULE support/sleepy_yield.c)
target_compile_definitions(isosight_sleepy_yield PRIVATE _GNU_SOURCE)
target_link_libraries(isosight_sleepy_yield PRIVATE isosight_warnings)
set_target_properties(isosight_sleepy_yield PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

set(environment
  "ISOSIGHT_PLUGIN=$<TARGET_FILE:IsoSight>"
  "ISOSIGHT_TOOL=$<TARGET_FILE:isosight>"
  "ISOSIGHT_SLEEPY_YIELD=$<TARGET_FILE:isosight_sleepy_yield>")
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
