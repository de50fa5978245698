if(NOT PARAVIEW_USE_PYTHON)
  set(reason "Skipped: ParaView is built without Python")
  add_test(NAME plugin.without_python COMMAND "${CMAKE_COMMAND}" -E echo "${reason}")
  set_tests_properties(plugin.without_python PROPERTIES
    LABELS plugin SKIP_REGULAR_EXPRESSION "${reason}")
  return()
endif()

add_library(isosight_rank_preload MODULE support/prompt_expat.c support/sleepy_yield.c)
target_compile_definitions(isosight_rank_preload PRIVATE _GNU_SOURCE)
target_link_libraries(isosight_rank_preload PRIVATE isosight_warnings expat ${CMAKE_DL_LIBS})
set_target_properties(isosight_rank_preload PROPERTIES
  LIBRARY_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}")

# Open MPI would otherwise load OpenCL at the start of every process.
set(environment
  "HWLOC_COMPONENTS=-opencl"
  "ISOSIGHT_PLUGIN=$<TARGET_FILE:IsoSight>"
  "ISOSIGHT_TOOL=$<TARGET_FILE:isosight>"
  "ISOSIGHT_RANK_PRELOAD=$<TARGET_FILE:isosight_rank_preload>")
# The tests must run in the ParaView that the plugin is built against, which may not be the system's.
get_filename_component(programs "${ParaView_PREFIX_PATH}/bin" REALPATH)
if(NOT programs STREQUAL "/usr/bin")
  list(APPEND environment
    "PATH=${programs}:$ENV{PATH}" "PYTHONPATH=${ParaView_PREFIX_PATH}/${PARAVIEW_PYTHONPATH}")
endif()
file(GLOB ungrouped CONFIGURE_DEPENDS test_*.py)

# Starting ParaView and its views takes longer than most files' tests, so a group shares a process.
# CTest starts the costliest first, and short tests then fill the gaps.
function(add_group name cost)
  list(TRANSFORM ARGN REPLACE ".+" "${CMAKE_CURRENT_SOURCE_DIR}/test_\\0.py" OUTPUT_VARIABLE files)
  add_test(NAME plugin.${name} COMMAND "${Python3_EXECUTABLE}" -B -m pytest ${files})
  set_tests_properties(plugin.${name} PROPERTIES
    LABELS plugin COST ${cost} TIMEOUT 1800 ENVIRONMENT "${environment}")
  list(REMOVE_ITEM ungrouped ${files})
  set(ungrouped ${ungrouped} PARENT_SCOPE)
endfunction()

add_group(client_server 6 client_server)
add_group(pictures 5 clipping detail device exactness methods pixels visible_surface)
add_group(displays 4 bad_input display frame_rate refinement sliding soak workflow)
add_group(programs 3 batch examples gui servers)
add_group(files 2 contour convert curvilinear export series store volume_reader)
foreach(file IN LISTS ungrouped)
  string(REGEX REPLACE ".*/test_(.+)\\.py" "\\1" name "${file}")
  add_group(${name} 1 ${name})
endforeach()
