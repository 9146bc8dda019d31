# One Catch2 program a folder, build/test_ROOM, and one fuzzer, build/fuzz_NAME, for each fuzz/NAME.cpp.
find_package(Catch2 REQUIRED)
add_library(dvmt_test_main STATIC main.cpp)
target_link_libraries(dvmt_test_main PUBLIC Catch2::Catch2)
target_compile_definitions(dvmt_test_main PUBLIC DVMT_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
target_include_directories(dvmt_test_main PUBLIC ${PROJECT_SOURCE_DIR})
# Optimizing the tests' own code takes longer than it saves.
target_compile_options(dvmt_test_main PUBLIC -O0)

add_custom_target(unit_tests)
foreach(room ${library_rooms})
  file(GLOB sources CONFIGURE_DEPENDS ${room}/*.cpp)
  add_executable(test_${room} ${sources})
  target_link_libraries(test_${room} PRIVATE dvmt_test_main dvmt_${room})
  add_dependencies(unit_tests test_${room})
endforeach()

if(DVMT_FUZZ)
  add_custom_target(fuzzers)
  file(GLOB targets CONFIGURE_DEPENDS fuzz/*.cpp)
  foreach(source ${targets})
    get_filename_component(name ${source} NAME_WE)
    add_executable(fuzz_${name} ${source})
    target_link_libraries(fuzz_${name} PRIVATE dvmt_experiments)
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
    add_dependencies(fuzzers fuzz_${name})
  endforeach()
endif()

# Plug-ins see the public headers alone.
foreach(source ${PROJECT_SOURCE_DIR}/examples/plugin/shortcut.cpp ${PROJECT_SOURCE_DIR}/examples/plugin/gossip.cpp
               ${PROJECT_SOURCE_DIR}/bench/passive.cpp plugins/probe.cpp plugins/trial.cpp)
  get_filename_component(name ${source} NAME_WE)
  add_library(${name} MODULE ${source})
  target_include_directories(${name} PRIVATE ${PROJECT_SOURCE_DIR}/include)
  set_target_properties(${name} PROPERTIES LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
endforeach()
# The manual builds the examples as C++17.
set_target_properties(shortcut gossip PROPERTIES CXX_STANDARD 17)
add_dependencies(test_node gossip trial python_package)
