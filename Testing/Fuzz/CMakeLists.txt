option(ISOSIGHT_BUILD_FUZZER "Build the decoder's libFuzzer target, which needs clang" OFF)

function(add_fuzz_program name)
  add_executable(${name} fuzz_decoder.c ${ARGN})
  target_include_directories(${name} PRIVATE ../Core)
  target_link_libraries(${name} PRIVATE isosight_test_support)
endfunction()

add_fuzz_program(fuzz_seeds seeds.c)
set_target_properties(fuzz_seeds PROPERTIES RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
add_test(NAME core.fuzz_seeds COMMAND fuzz_seeds)
set_tests_properties(core.fuzz_seeds PROPERTIES LABELS core TIMEOUT 300)

if(NOT ISOSIGHT_BUILD_FUZZER)
  return()
endif()
if(NOT CMAKE_C_COMPILER_ID MATCHES "Clang" OR NOT ISOSIGHT_SANITIZE MATCHES "address")
  message(FATAL_ERROR "ISOSIGHT_BUILD_FUZZER needs clang, and address in ISOSIGHT_SANITIZE")
endif()

# The kernels are left out: they hardly branch, and are slow to compile and run with counters.
target_compile_options(isosight_core PRIVATE -fsanitize=fuzzer-no-link)
# The patch pool poisons its free blocks where this is defined, which clang does not do by itself.
target_compile_definitions(isosight_core PRIVATE __SANITIZE_ADDRESS__=1)

add_fuzz_program(fuzz_decoder)
target_compile_options(fuzz_decoder PRIVATE -fsanitize=fuzzer)
target_link_options(fuzz_decoder PRIVATE -fsanitize=fuzzer)
add_dependencies(fuzz_decoder fuzz_seeds)
add_custom_command(TARGET fuzz_decoder POST_BUILD
  COMMAND "${CMAKE_COMMAND}" -E make_directory "${PROJECT_BINARY_DIR}/corpus"
  COMMAND fuzz_seeds "${PROJECT_BINARY_DIR}/corpus"
  VERBATIM)
