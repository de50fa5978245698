# Sets ISOSIGHT_WASM_WORKS if clang, lld, wasi-libc and clang's runtime can link a module. Only a
# success is cached, so installing them later is enough.
find_program(ISOSIGHT_WASM_COMPILER clang DOC "A clang that can build for wasm32-wasi")
set(ISOSIGHT_WASM_SYSROOT /usr CACHE PATH "Where wasi-libc is")
set(wasm_target --target=wasm32-wasi "--sysroot=${ISOSIGHT_WASM_SYSROOT}")
set(wasm_link ${wasm_target} -nostartfiles -Wl,--no-entry)

if(ISOSIGHT_WASM_COMPILER AND NOT ISOSIGHT_WASM_WORKS AND CMAKE_VERSION VERSION_GREATER_EQUAL 3.20)
  file(WRITE "${CMAKE_CURRENT_BINARY_DIR}/probe.c"
    "#include <stdlib.h>\nvoid *probe(void) { return malloc(1); }\n")
  execute_process(COMMAND "${ISOSIGHT_WASM_COMPILER}" ${wasm_link} probe.c -o probe.wasm
    WORKING_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}"
    RESULT_VARIABLE failure OUTPUT_QUIET ERROR_QUIET)
  if(NOT failure)
    set(ISOSIGHT_WASM_WORKS ON CACHE INTERNAL "")
  endif()
endif()
