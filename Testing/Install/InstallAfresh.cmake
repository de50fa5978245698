# Files of an earlier run must not stand in for missing ones.
file(REMOVE_RECURSE "${PREFIX}")
unset(ENV{DESTDIR})
execute_process(
  COMMAND "${CMAKE_COMMAND}" --install "${BUILD}" --prefix "${PREFIX}" --component Development
  RESULT_VARIABLE failed)
if(failed)
  message(FATAL_ERROR "Core did not install")
endif()
