cmake_minimum_required(VERSION 3.16)
project(shortcut CXX)

find_package(dvmt REQUIRED)
add_library(shortcut MODULE shortcut.cpp)
target_link_libraries(shortcut PRIVATE dvmt::plugin)
