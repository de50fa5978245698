find_path(CMOCKA_INCLUDE_DIR cmocka.h REQUIRED)
find_library(CMOCKA_LIBRARY cmocka REQUIRED)

file(GLOB support_sources CONFIGURE_DEPENDS support/*.c)
add_library(isosight_test_support STATIC ${support_sources})
target_compile_definitions(isosight_test_support PUBLIC
  _GNU_SOURCE ISOSIGHT_TEST_DATA="${PROJECT_SOURCE_DIR}/Testing/Data")
target_include_directories(isosight_test_support SYSTEM PUBLIC "${CMOCKA_INCLUDE_DIR}")
target_link_libraries(isosight_test_support PUBLIC
  IsoSight::Core PkgConfig::codecs isosight_warnings "${CMOCKA_LIBRARY}" m)
if(ISOSIGHT_SANITIZE)
  # The reference rasteriser would be a third of some tests' time, and is not what is being checked.
  set_source_files_properties(support/pictures.c PROPERTIES COMPILE_OPTIONS -fno-sanitize=all)
endif()

file(GLOB test_sources CONFIGURE_DEPENDS test_*.c)
foreach(source IN LISTS test_sources)
  get_filename_component(program "${source}" NAME_WE)
  string(REGEX REPLACE "^test_" "core." name "${program}")
  add_executable(${program} "${source}")
  target_link_libraries(${program} PRIVATE isosight_test_support)
  set_target_properties(${program} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")
  add_test(NAME ${name} COMMAND ${program})
  set_tests_properties(${name} PROPERTIES LABELS core TIMEOUT 900)
endforeach()

foreach(name clipping visibility)
  add_test(NAME core.${name}_by_rays COMMAND test_${name} rays)
  set_tests_properties(core.${name}_by_rays PROPERTIES LABELS core TIMEOUT 900)
endforeach()

add_test(NAME core.extract_on_device COMMAND test_extract device)
# PoCL's compiler keeps memory to the end.
set_tests_properties(core.device core.extract_on_device PROPERTIES
  LABELS "core;device" TIMEOUT 900 ENVIRONMENT ASAN_OPTIONS=detect_leaks=0)

# Under sanitizers these take longest, so CTest must not leave them to the end.
set_tests_properties(core.preview core.store_format core.stored_surface PROPERTIES COST 1)

target_link_options(test_out_of_memory PRIVATE "LINKER:--wrap=posix_memalign,--wrap=free")
# These use parts that have no public header.
foreach(program isosight_test_support test_cores test_costs test_device test_schedule
    test_time_octree test_zarr)
  target_include_directories(${program} PRIVATE "${PROJECT_SOURCE_DIR}/Core")
endforeach()
