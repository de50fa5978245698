file(GLOB test_sources CONFIGURE_DEPENDS test_*.py)
foreach(source IN LISTS test_sources)
  get_filename_component(stem "${source}" NAME_WE)
  string(REGEX REPLACE "^test_" "plugin." name "${stem}")
  add_test(NAME ${name} COMMAND "${Python3_EXECUTABLE}" -B -m pytest "${source}")
  set_tests_properties(${name} PROPERTIES
    LABELS plugin
    TIMEOUT 1800
    ENVIRONMENT "ISOSIGHT_PLUGIN=$<TARGET_FILE:IsoSight>;ISOSIGHT_TOOL=$<TARGET_FILE:isosight>")
endforeach()
