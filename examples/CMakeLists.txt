function(configure_example target)
  target_link_libraries(${target} PRIVATE aderz4::driver aderz4_own_flags)
  target_compile_definitions(${target} PRIVATE
    ADERZ4_HIGHEST_DEGREE=${ADERZ4_HIGHEST_DEGREE}
    "ADERZ4_PYTHON=\"${ADERZ4_PYTHON}\""
    "ADERZ4_PLOT_SCRIPT=\"${CMAKE_CURRENT_SOURCE_DIR}/plot.py\"")
endfunction()

set(names gauge_wave linear_wave robust_stability black_hole_2d black_hole_3d michel shock_tube tov
  head_on custom_system)
foreach(name IN LISTS names)
  add_executable(${name} ${name}.cpp)
  configure_example(${name})
endforeach()
target_link_libraries(black_hole_2d PRIVATE aderz4::quad)

if(NOT ADERZ4_TESTS)
  return()
endif()

# Half of an example's build goes to what they all share. So the tests and clang-tidy take them as
# one program, which runs the example that it is called as, through the links in as_one/.
set_target_properties(${names} PROPERTIES EXCLUDE_FROM_ALL ON)
file(MAKE_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/as_one")
foreach(name IN LISTS names)
  string(APPEND includes "namespace ${name}_example {\n#include \"${name}.cpp\"\n}\n")
  string(APPEND mains "{\"${name}\", ${name}_example::main},\n")
  file(CREATE_LINK ../examples_as_one "${CMAKE_CURRENT_BINARY_DIR}/as_one/${name}" SYMBOLIC)
endforeach()
file(CONFIGURE OUTPUT as_one.cpp @ONLY CONTENT [[
#include <aderz4/core/quad.hpp>
#include <map>
#include "black_hole.hpp"
#include "fluid.hpp"
@includes@
int main(int argc, char** argv) {
  const std::map<std::string, int (*)(int, char**)> mains{@mains@};
  return mains.at(std::filesystem::path(argv[0]).filename())(argc, argv);
}
]])
add_executable(examples_as_one "${CMAKE_CURRENT_BINARY_DIR}/as_one.cpp")
configure_example(examples_as_one)
target_link_libraries(examples_as_one PRIVATE aderz4::quad)
target_include_directories(examples_as_one PRIVATE .)
