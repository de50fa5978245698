cmake_minimum_required(VERSION 3.18)
project(IsoSight VERSION 0.1.0 LANGUAGES C CXX)

option(ISOSIGHT_BUILD_PLUGIN "Build the ParaView plugin as well as Core" ON)
option(ISOSIGHT_BUILD_TESTS "Build the tests, which need cmocka" OFF)
option(ISOSIGHT_UNITY_BUILD "Compile each C++ target as one file, which is quicker from scratch" ON)
option(ISOSIGHT_WARNINGS_AS_ERRORS "Stop at any compiler warning" OFF)
option(ISOSIGHT_EMULATE_WIDE_KERNELS
  "Build the AVX2 and AVX-512 kernels without those instructions, to test them anywhere" OFF)
set(ISOSIGHT_SANITIZE "" CACHE STRING "Sanitizers for Core, such as address,undefined")

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "The kind of build" FORCE)
endif()
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/bin")
set(CMAKE_LIBRARY_OUTPUT_DIRECTORY "${PROJECT_BINARY_DIR}/lib")

add_library(isosight_warnings INTERFACE)
target_compile_options(isosight_warnings INTERFACE
  -Wall -Wextra -Wshadow
  "$<$<COMPILE_LANGUAGE:C>:-Wpedantic;-Wconversion;-Wstrict-prototypes;-Wmissing-prototypes>"
  "$<$<BOOL:${ISOSIGHT_WARNINGS_AS_ERRORS}>:-Werror>")
if(ISOSIGHT_SANITIZE)
  add_compile_options(-fsanitize=${ISOSIGHT_SANITIZE} -fno-sanitize-recover=all)
  add_link_options(-fsanitize=${ISOSIGHT_SANITIZE})
endif()

add_subdirectory(Core)
if(ISOSIGHT_BUILD_PLUGIN)
  include(CMake/UnityBuild.cmake)
  include(Plugin/Plugin.cmake)
  add_subdirectory(Clients/Web)
  add_subdirectory(Clients/CommandLine)
  add_subdirectory(Utilities/benchmarks/probe)
  include(CMake/InstallPlugin.cmake)
endif()
include(CMake/Package.cmake)
if(ISOSIGHT_BUILD_TESTS)
  enable_testing()
  add_subdirectory(Testing)
endif()
