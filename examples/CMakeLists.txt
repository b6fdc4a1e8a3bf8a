add_library(launch_alone OBJECT launch/alone.cpp)
target_link_libraries(launch_alone PRIVATE aderz4::aderz4 aderz4_own_flags)
if(TARGET aderz4::mpi)
  add_library(launch_with_mpi OBJECT launch/with_mpi.cpp)
  target_link_libraries(launch_with_mpi PUBLIC aderz4::mpi PRIVATE aderz4_own_flags)
endif()

add_library(example_flags INTERFACE)
target_link_libraries(example_flags INTERFACE aderz4_own_flags)
target_compile_definitions(example_flags INTERFACE
  ADERZ4_MAX_DEGREE=${ADERZ4_MAX_DEGREE}
  "ADERZ4_PYTHON=\"${ADERZ4_PYTHON}\""
  "ADERZ4_PLOT_SCRIPT=\"${CMAKE_CURRENT_SOURCE_DIR}/scripts/plot.py\"")

# add_program(TARGET EXAMPLE LIBRARY...) makes TARGET and TARGET_mpi, which have the same machine
# code but for their launch.
function(add_program target example)
  add_library(${target}_code OBJECT ${example}.cpp)
  target_link_libraries(${target}_code PUBLIC common_part aderz4::quad ${ARGN} PRIVATE example_flags)
  add_executable(${target})
  target_link_libraries(${target} PRIVATE ${target}_code launch_alone)
  if(TARGET aderz4::mpi)
    add_executable(${target}_mpi)
    target_link_libraries(${target}_mpi PRIVATE ${target}_code launch_with_mpi)
  endif()
endfunction()

# add_example(NAME LIBRARY...) makes the program with every solver. The libraries are those of
# cmake/own-solvers.cmake.
function(add_example name)
  add_program(${name} ${name} ${ARGN})
  set_property(GLOBAL APPEND PROPERTY ADERZ4_EXAMPLE_PROGRAMS ${name} ${name}_mpi)
  set(libraries_of_${name} ${ARGN} PARENT_SCOPE)
endfunction()

add_example(gauge_wave harmonic_z4-1d-double harmonic_z4-2d-double harmonic_z4-3d-double)
add_example(linear_wave harmonic_z4-2d-double)
add_example(robust_stability puncture_z4-2d-double)
add_example(black_hole_2d hole_z4-2d-float hole_z4-2d-double hole_z4-2d-quad)
add_example(black_hole_3d hole_z4-3d-double)
add_example(michel cowling_fluid-2d-double)
add_example(shock_tube flat_fluid-1d-double)
add_example(tov star-3d-double)
add_example(head_on puncture_z4-3d-double)
add_example(ringdown harmonic_z4-3d-double)
add_example(custom_system $<TARGET_NAME_IF_EXISTS:cells_2d>)
add_example(scalar_field $<TARGET_NAME_IF_EXISTS:cells_3d>)

# examples/run lists the programs that it wants in this file. NAME-DIMd-NUMBER-NDEGREE-SCHEME has
# that solver alone. NAME-probe has none, and only says which one a run needs.
set(wanted "${PROJECT_BINARY_DIR}/wanted.txt")
if(NOT EXISTS "${wanted}")
  return()
endif()
file(STRINGS "${wanted}" targets)
list(REMOVE_DUPLICATES targets)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY "${CMAKE_CURRENT_BINARY_DIR}/single")
foreach(target IN LISTS targets)
  string(REGEX MATCH "^[^-]+" name "${target}")
  if(NOT EXISTS "${CMAKE_CURRENT_SOURCE_DIR}/${name}.cpp")
    continue()
  elseif(target MATCHES "-([1-3])d-([a-z]+)-N([0-7])-([a-z]+)$")
    set(solver "${CMAKE_MATCH_1},\"${CMAKE_MATCH_2}\",${CMAKE_MATCH_3},\"${CMAKE_MATCH_4}\"")
    set(libraries ${libraries_of_${name}})
    list(FILTER libraries INCLUDE REGEX "-${CMAKE_MATCH_1}d-${CMAKE_MATCH_2}$")
    add_program(${target} ${name} ${libraries})
    target_compile_definitions(${target}_code PRIVATE "ADERZ4_ONLY_SOLVER=${solver}")
  else()
    add_program(${target} ${name})
    target_compile_definitions(${target}_code PRIVATE ADERZ4_ONLY_SOLVER=)
    target_compile_options(${target}_code PRIVATE -Og)
  endif()
endforeach()
