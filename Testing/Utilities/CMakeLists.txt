add_test(NAME utilities.floors
  COMMAND "${Python3_EXECUTABLE}" -B -m pytest -p no:cacheprovider
    "${CMAKE_CURRENT_SOURCE_DIR}/test_floors.py")
