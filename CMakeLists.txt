cmake_minimum_required(VERSION 3.24)
project(dvmt VERSION 1.1.0 DESCRIPTION "A testbed for distributed problem solving" LANGUAGES CXX)

option(DVMT_TESTS "Build the tests" ON)
option(DVMT_WERROR "Treat warnings as errors" OFF)
option(DVMT_SANITIZE "Build with AddressSanitizer and UndefinedBehaviorSanitizer" OFF)
option(DVMT_FUZZ "Build the libFuzzer targets (needs clang)" OFF)

include(cmake/Toolchain.cmake)
include(cmake/Rooms.cmake)

# From the bottom up: a folder includes only the folders before it.
set(library_rooms base traces scheduler distributor scenario tracking blackboard knowledge_sources planner
                  world evaluation node experiments)
foreach(room ${library_rooms} cli)
  add_subdirectory(${room})
endforeach()
# Node executions are many small calls, which -O2 leaves too few of inlined.
foreach(room tracking blackboard knowledge_sources planner evaluation node traces)
  target_compile_options(dvmt_${room} PRIVATE $<$<CONFIG:Release>:-O3>)
# Nor may g++ stop inlining because a whole folder is one large unit.
  target_compile_options(dvmt_${room} PRIVATE $<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:--param=inline-unit-growth=100>)
endforeach()
# No fuzzer's input gets as far as these, and its counters would slow every test of the same build.
if(DVMT_FUZZ)
  foreach(room tracking blackboard knowledge_sources planner evaluation node)
    target_compile_options(dvmt_${room} PRIVATE -fno-sanitize=fuzzer-no-link)
  endforeach()
endif()
include(cmake/Install.cmake)
add_subdirectory(python)

if(DVMT_TESTS)
  add_subdirectory(tests)
endif()
