# Most of a C++ file's time goes to the headers of VTK and the standard library, so each target is
# compiled as one file. That takes under half the time of precompiled headers. Names in anonymous
# namespaces must therefore differ between the files of a target.
function(isosight_unity_build target)
  if(NOT ISOSIGHT_UNITY_BUILD)
    return()
  endif()
  get_target_property(aliased ${target} ALIASED_TARGET)
  if(aliased)
    set(target ${aliased})
  endif()
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)

  # This twin is never built by default. It gives each file its own entry in compile_commands.json,
  # for clang-tidy and for editors.
  add_library(${target}_by_file OBJECT EXCLUDE_FROM_ALL)
  foreach(property SOURCES COMPILE_DEFINITIONS COMPILE_OPTIONS INCLUDE_DIRECTORIES LINK_LIBRARIES)
    get_property(value TARGET ${target} PROPERTY ${property})
    set_property(TARGET ${target}_by_file PROPERTY ${property} "${value}")
  endforeach()
endfunction()
