# The page of `isosight serve`, as the library isosight_web_page. That target exists only if clang
# can build for WebAssembly.

# For the compile commands that clang-tidy and editors read.
file(GLOB own_sources CONFIGURE_DEPENDS wasm/*.c)
add_library(isosight_web_sources OBJECT EXCLUDE_FROM_ALL ${own_sources})
target_include_directories(isosight_web_sources PRIVATE wasm)
target_link_libraries(isosight_web_sources PRIVATE isosight_core_settings)

include(Toolchain.cmake)
if(NOT ISOSIGHT_WASM_WORKS)
  message(STATUS "No web page: it needs CMake 3.20 and Utilities/packages/web.txt")
  return()
endif()

# What the receiver and the link policy reach. wasm/ stands in for threads, pages and zstd.
set(core_sources
  codec/streams.c
  detail/piece.c
  extract/brick.c extract/careful.c extract/carry.c extract/cases.c
  extract/curvilinear_gradient.c extract/curvilinear_kernel.c extract/loop.c
  extract/loose_kernel.c extract/tile_kernel.c extract/topology_kernel.c extract/vertex_kernel.c
  geometry/matrix.c
  policy/link_policy.c
  runtime/memory.c runtime/pool.c runtime/status.c
  scene/from_piece.c scene/patch_clip.c scene/scene.c
  volume/array.c volume/field.c volume/frame.c volume/memory_source.c volume/missing_value.c
  volume/neighbours.c volume/source.c volume/volume.c
  wire/context.c wire/faces.c wire/lattice.c wire/message.c wire/receiver.c wire/records.c
  wire/tiles.c wire/weights.c)
list(TRANSFORM core_sources PREPEND "${PROJECT_SOURCE_DIR}/Core/")

# xxHash is compiled from its header, which must be found without the host's C library beside it.
find_file(XXHASH_HEADER xxhash.h HINTS ${codecs_INCLUDE_DIRS} REQUIRED)
configure_file("${XXHASH_HEADER}" include/xxhash.h COPYONLY)

# Every browser that has WebGL 2 has these two extensions. Not all have SIMD.
set(flags ${wasm_target} -std=c11 -O2 -mbulk-memory -mnontrapping-fptoint -fvisibility=hidden
  -ffp-contract=off -fno-math-errno -Wall -Wextra
  -D_GNU_SOURCE -DNDEBUG -DISO_VARIANT=portable -DISO_LANES=4 -DXXH_INLINE_ALL
  -I "${CMAKE_CURRENT_SOURCE_DIR}/wasm" -I "${PROJECT_SOURCE_DIR}/Core"
  -I "${PROJECT_SOURCE_DIR}/Core/include" -isystem "${CMAKE_CURRENT_BINARY_DIR}/include")
if(ISOSIGHT_WARNINGS_AS_ERRORS)
  list(APPEND flags -Werror)
endif()

cmake_policy(SET CMP0116 NEW)
set(objects)
foreach(source IN LISTS core_sources own_sources)
  file(RELATIVE_PATH name "${PROJECT_SOURCE_DIR}" "${source}")
  string(REPLACE "/" "_" object "${name}.o")
  add_custom_command(OUTPUT ${object}
    COMMAND ${CMAKE_C_COMPILER_LAUNCHER} "${ISOSIGHT_WASM_COMPILER}" ${flags}
      -MD -MF ${object}.d -c "${source}" -o ${object}
    DEPENDS "${source}" DEPFILE ${object}.d
    COMMENT "Compiling ${name} for WebAssembly" VERBATIM)
  list(APPEND objects ${object})
endforeach()

# The stack comes first, so that an overflow traps.
set(module "${CMAKE_CURRENT_BINARY_DIR}/receiver.wasm")
add_custom_command(OUTPUT "${module}"
  COMMAND "${ISOSIGHT_WASM_COMPILER}" ${wasm_link} ${objects} -o "${module}"
    -Wl,--export-dynamic,--strip-all,--stack-first,-z,stack-size=1048576
  DEPENDS ${objects} VERBATIM)

file(GLOB files CONFIGURE_DEPENDS page/*.css page/*.html page/*.js page/*.svg)
list(APPEND files "${module}")
add_custom_command(OUTPUT page_files.c
  COMMAND "${CMAKE_COMMAND}" "-DFILES=${files}" -DOUTPUT=page_files.c
    -P "${CMAKE_CURRENT_SOURCE_DIR}/Embed.cmake"
  DEPENDS ${files} Embed.cmake VERBATIM)
add_library(isosight_web_page STATIC page_files.c)
target_include_directories(isosight_web_page PUBLIC .)
