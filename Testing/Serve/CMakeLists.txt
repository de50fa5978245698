if(ISOSIGHT_SERVES)
  add_test(NAME serve.command
    COMMAND "${Python3_EXECUTABLE}" -B -m pytest -p no:cacheprovider
      "${CMAKE_CURRENT_SOURCE_DIR}/test_serve.py")
  set_tests_properties(serve.command PROPERTIES
    LABELS serve TIMEOUT 600 ENVIRONMENT "ISOSIGHT_TOOL=$<TARGET_FILE:isosight>")
endif()
