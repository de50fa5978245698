option(ISOSIGHT_BUILD_FUZZER "Build the libFuzzer targets, which need clang" OFF)

if(ISOSIGHT_BUILD_FUZZER)
  if(NOT CMAKE_C_COMPILER_ID MATCHES "Clang" OR NOT ISOSIGHT_SANITIZE MATCHES "address")
    message(FATAL_ERROR "ISOSIGHT_BUILD_FUZZER needs clang, and address in ISOSIGHT_SANITIZE")
  endif()
  # The kernels are left out: they hardly branch, and are slow to compile and run with counters.
  target_compile_options(isosight_core PRIVATE -fsanitize=fuzzer-no-link)
  # The pool poisons its free blocks where the first is defined, which clang does not do by itself.
  target_compile_definitions(isosight_core PRIVATE
    __SANITIZE_ADDRESS__=1 FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION)
endif()

function(add_fuzz_program name)
  add_executable(${name} file.c ${ARGN})
  target_include_directories(${name} PRIVATE ../Core)
  target_link_libraries(${name} PRIVATE isosight_test_support)
endfunction()

foreach(target decoder import request store tiff zarr)
  add_fuzz_program(seed_${target} fuzz_${target}.c seed_${target}.c seeds.c)
  set_target_properties(seed_${target} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  add_test(NAME core.seed_${target} COMMAND seed_${target})
  set_tests_properties(core.seed_${target} PROPERTIES LABELS core TIMEOUT 300)
  if(NOT ISOSIGHT_BUILD_FUZZER)
    continue()
  endif()

  set(corpus "${PROJECT_BINARY_DIR}/corpus/${target}")
  add_fuzz_program(fuzz_${target} fuzz_${target}.c)
  target_compile_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  target_link_options(fuzz_${target} PRIVATE -fsanitize=fuzzer)
  add_dependencies(fuzz_${target} seed_${target})
  add_custom_command(TARGET fuzz_${target} POST_BUILD
    COMMAND "${CMAKE_COMMAND}" -E make_directory "${corpus}"
    COMMAND seed_${target} "${corpus}"
    VERBATIM)
endforeach()
