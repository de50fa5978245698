cmake_minimum_required(VERSION 3.18)
project(Ball LANGUAGES C)

find_package(IsoSight REQUIRED)
add_executable(ball ball.c)
target_link_libraries(ball PRIVATE IsoSight::Core)
