add_executable(reference_picture reference_picture.c)
add_executable(test_staging test_staging.c "${PROJECT_SOURCE_DIR}/Clients/Web/wasm/staging.c")
foreach(program reference_picture test_staging)
  target_include_directories(${program} PRIVATE
    ../Core "${PROJECT_SOURCE_DIR}/Core" "${PROJECT_SOURCE_DIR}/Clients/Web")
  target_link_libraries(${program} PRIVATE isosight_test_support)
  set_target_properties(${program} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
endforeach()
add_test(NAME web.staging COMMAND test_staging)
set_tests_properties(web.staging PROPERTIES LABELS web TIMEOUT 300)

if(NOT ISOSIGHT_SERVES)
  return()
endif()
# One process runs them all, so that they share a browser and a server.
add_test(NAME web.page
  COMMAND "${Python3_EXECUTABLE}" -B -m pytest "${CMAKE_CURRENT_SOURCE_DIR}")
set_tests_properties(web.page PROPERTIES LABELS web COST 2 TIMEOUT 900 ENVIRONMENT
  "ISOSIGHT_TOOL=$<TARGET_FILE:isosight>;ISOSIGHT_REFERENCE=$<TARGET_FILE:reference_picture>")
