# try-plugin needs an installation that ParaView knows of, so Utilities/clean-root runs that.
set(prefix "${CMAKE_CURRENT_BINARY_DIR}/prefix")
add_test(NAME core.install
  COMMAND "${CMAKE_COMMAND}" "-DBUILD=${PROJECT_BINARY_DIR}" "-DPREFIX=${prefix}"
    -P "${CMAKE_CURRENT_SOURCE_DIR}/InstallAfresh.cmake")
if(ISOSIGHT_SANITIZE)
  set(example_options "-DCMAKE_C_FLAGS=-fsanitize=${ISOSIGHT_SANITIZE}")
endif()
add_test(NAME core.example
  COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/try-library" "${prefix}" -G "${CMAKE_GENERATOR}"
    "-DCMAKE_C_COMPILER=${CMAKE_C_COMPILER}" ${example_options})
set_tests_properties(core.install PROPERTIES FIXTURES_SETUP installed_core)
set_tests_properties(core.example PROPERTIES FIXTURES_REQUIRED installed_core)
set_tests_properties(core.install core.example PROPERTIES LABELS core TIMEOUT 300)

# Only so that clang-tidy and the compiler's warnings see the example.
add_library(isosight_example OBJECT "${PROJECT_SOURCE_DIR}/Examples/Core/ball.c")
target_link_libraries(isosight_example PRIVATE IsoSight::Core isosight_warnings)
