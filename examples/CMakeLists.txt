function(configure_example target highest_degree)
  target_link_libraries(${target} PRIVATE aderz4::driver aderz4_own_flags)
  target_compile_definitions(${target} PRIVATE
    ADERZ4_HIGHEST_DEGREE=${highest_degree}
    "ADERZ4_PYTHON=\"${ADERZ4_PYTHON}\""
    "ADERZ4_PLOT_SCRIPT=\"${CMAKE_CURRENT_SOURCE_DIR}/plot.py\"")
endfunction()

foreach(name gauge_wave linear_wave robust_stability black_hole_2d black_hole_3d michel
    shock_tube tov head_on custom_system)
  set(highest ${ADERZ4_HIGHEST_DEGREE})
  if(name STREQUAL linear_wave AND highest LESS 5) # its presets have N = 5
    set(highest 5)
  endif()
  add_executable(${name} ${name}.cpp)
  configure_example(${name} ${highest})
  list(APPEND sources ${name}.cpp)
endforeach()
target_link_libraries(black_hole_2d PRIVATE aderz4::quad)

# For clang-tidy, which spends most of its time in the headers: one unit, with each example in a
# namespace of its own.
add_library(examples_as_one OBJECT EXCLUDE_FROM_ALL ${sources})
configure_example(examples_as_one ${ADERZ4_HIGHEST_DEGREE})
target_link_libraries(examples_as_one PRIVATE aderz4::quad)
target_include_directories(examples_as_one PRIVATE .)
set_target_properties(examples_as_one PROPERTIES
  UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0 UNITY_BUILD_UNIQUE_ID EXAMPLE
  UNITY_BUILD_CODE_BEFORE_INCLUDE [[
#include <aderz4/core/quad.hpp>
#include "black_hole.hpp"
#include "fluid.hpp"
namespace EXAMPLE {]]
  UNITY_BUILD_CODE_AFTER_INCLUDE "}")
