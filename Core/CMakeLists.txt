find_package(Threads REQUIRED)
find_package(PkgConfig REQUIRED)
set(codec_modules libzstd libxxhash zlib blosc libcjson libtiff-4 libdeflate expat)
pkg_check_modules(codecs REQUIRED IMPORTED_TARGET GLOBAL ${codec_modules})

# macOS keeps iconv in a library, and so does conda, whose header comes along with the codecs'.
include(CheckCSourceCompiles)
set(CMAKE_REQUIRED_INCLUDES ${codecs_INCLUDE_DIRS})
check_c_source_compiles("#include <iconv.h>\nint main(void) { return iconv_close(0); }"
  ISOSIGHT_ICONV_IN_LIBC)
if(NOT ISOSIGHT_ICONV_IN_LIBC)
  find_library(ISOSIGHT_ICONV_LIBRARY iconv HINTS ${codecs_LIBRARY_DIRS} REQUIRED)
endif()

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
file(GLOB_RECURSE kernel_sources CONFIGURE_DEPENDS *_kernel.c)
list(REMOVE_ITEM sources ${kernel_sources})

# Fused multiply-adds would make results depend on the instruction set.
add_library(isosight_core_settings INTERFACE)
target_compile_features(isosight_core_settings INTERFACE c_std_11)
target_compile_options(isosight_core_settings INTERFACE -ffp-contract=off -fno-math-errno)
target_compile_definitions(isosight_core_settings INTERFACE _GNU_SOURCE)
target_include_directories(isosight_core_settings INTERFACE . include)
target_link_libraries(isosight_core_settings INTERFACE isosight_warnings)

# OpenCL compiles its kernels when a device is opened, so their source goes into the library.
set(device_sources device/layout.h device/extract.cl)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${device_sources})
foreach(path IN LISTS device_sources)
  file(READ "${path}" bytes HEX)
  string(REGEX REPLACE ".." "0x\\0," bytes "${bytes}")
  string(APPEND device_bytes "${bytes}\n")
endforeach()
file(CONFIGURE OUTPUT device_source.c CONTENT "const char iso_device_source[] = {${device_bytes}0};\n")

add_library(isosight_core STATIC ${sources} "${CMAKE_CURRENT_BINARY_DIR}/device_source.c")
add_library(IsoSight::Core ALIAS isosight_core)
target_include_directories(isosight_core PUBLIC "$<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>")
target_link_libraries(isosight_core PRIVATE
  "$<BUILD_INTERFACE:isosight_core_settings>"
  "$<BUILD_INTERFACE:PkgConfig::codecs>" "$<INSTALL_INTERFACE:PkgConfig::isosight_codecs>"
  Threads::Threads ${CMAKE_DL_LIBS} m ${ISOSIGHT_ICONV_LIBRARY})

function(add_kernels variant lanes)
  set(name isosight_kernels_${variant})
  add_library(${name} OBJECT ${kernel_sources})
  target_link_libraries(${name} PRIVATE isosight_core_settings)
  target_compile_definitions(${name} PRIVATE ISO_VARIANT=${variant} ISO_LANES=${lanes})
  # Vectors are passed only to inlined functions, so their calling convention does not matter.
  # Without traps, loops that choose between floats can be vectorised.
  target_compile_options(${name} PRIVATE -Wno-psabi -fno-trapping-math ${ARGN})
  if(ISOSIGHT_SANITIZE MATCHES "address")
    # Kernels are all inlined, and watching the scope of each vector makes them very slow to compile
    # and to run. Every access to memory is still checked.
    target_compile_options(${name} PRIVATE -O1 -fno-sanitize-address-use-after-scope)
  endif()
  target_sources(isosight_core PRIVATE $<TARGET_OBJECTS:${name}>)
endfunction()

add_kernels(portable 4)
if(ISOSIGHT_EMULATE_WIDE_KERNELS)
  add_kernels(avx2 8)
  add_kernels(avx512 16)
  target_compile_definitions(isosight_core PRIVATE ISO_WIDE_KERNELS ISO_EMULATE_WIDE_KERNELS)
elseif(CMAKE_SYSTEM_PROCESSOR MATCHES "x86_64|AMD64")
  set(avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
  add_kernels(avx2 8 ${avx2})
  add_kernels(avx512 16 ${avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl)
  target_compile_definitions(isosight_core PRIVATE ISO_WIDE_KERNELS)
endif()

include(CMakePackageConfigHelpers)
set(package_destination "${CMAKE_INSTALL_LIBDIR}/cmake/IsoSight")
configure_file("${PROJECT_SOURCE_DIR}/CMake/IsoSightConfig.cmake.in" IsoSightConfig.cmake @ONLY)
write_basic_package_version_file(IsoSightConfigVersion.cmake COMPATIBILITY SameMinorVersion)
set_target_properties(isosight_core PROPERTIES EXPORT_NAME Core)
install(TARGETS isosight_core EXPORT IsoSightTargets
  ARCHIVE COMPONENT Development
  INCLUDES DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(DIRECTORY include/isosight TYPE INCLUDE COMPONENT Development)
install(EXPORT IsoSightTargets NAMESPACE IsoSight::
  DESTINATION "${package_destination}" COMPONENT Development)
install(FILES
  "${CMAKE_CURRENT_BINARY_DIR}/IsoSightConfig.cmake"
  "${CMAKE_CURRENT_BINARY_DIR}/IsoSightConfigVersion.cmake"
  DESTINATION "${package_destination}" COMPONENT Development)
