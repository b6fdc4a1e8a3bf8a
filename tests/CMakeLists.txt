find_package(Catch2 REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
include(Catch)

# Tests run side by side, so idle threads must not spin.
set(environment OMP_WAIT_POLICY=passive)

add_library(test_support OBJECT support/allocations.cpp)
target_include_directories(test_support PUBLIC .)
target_compile_definitions(test_support PUBLIC
  "ADERZ4_TEST_DATA=\"${CMAKE_CURRENT_SOURCE_DIR}/data\""
  EIGEN_DONT_VECTORIZE) # its AVX-512 code draws false warnings from g++ 12
# Compiling the tests takes longer than running them. The second flag keeps fused multiply-adds, and
# the examples are tested at the optimisation that users have.
target_compile_options(test_support PUBLIC
  "$<$<AND:$<CXX_COMPILER_ID:GNU>,$<CONFIG:Release>>:-O1;-fexpensive-optimizations>")
target_link_libraries(test_support PUBLIC aderz4::driver aderz4::quad aderz4_own_flags Eigen3::Eigen)
if(TARGET Catch2::Catch2WithMain AND Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_link_libraries(test_support PUBLIC Catch2::Catch2WithMain)
else()
  target_sources(test_support PRIVATE support/main.cpp)
  set_source_files_properties(support/main.cpp PROPERTIES COMPILE_OPTIONS -O0)
  target_link_libraries(test_support PUBLIC Catch2::Catch2)
endif()

# `tests/run FOLDER` lists its folder in this file, as one that someone works on.
set(worked_on "${PROJECT_BINARY_DIR}/worked_on.txt")
if(NOT EXISTS "${worked_on}")
  file(TOUCH "${worked_on}")
endif()
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS "${worked_on}")
file(STRINGS "${worked_on}" folders_worked_on)

# add_folder(FOLDER LIBRARY...) makes the program FOLDER_tests, whose tests have the label FOLDER.
# Its files share solvers, and so build sooner as one unit. After an edit, they build sooner apart.
function(add_folder folder)
  file(GLOB sources CONFIGURE_DEPENDS ${folder}/*_test.cpp)
  add_executable(${folder}_tests ${sources})
  if(NOT folder IN_LIST folders_worked_on)
    set_target_properties(${folder}_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  endif()
  target_link_libraries(${folder}_tests PRIVATE test_support ${ARGN})
  use_parsed_packages(${folder}_tests)
  catch_discover_tests(${folder}_tests PROPERTIES ENVIRONMENT ${environment} LABELS ${folder})
endfunction()

set(cells cells_1d cells_2d cells_3d)
add_folder(relativity ${all_systems})
add_folder(punctures z4c-3d-double revolved_z4c-2d-double)
add_folder(adaptive ${cells} flat_fluid-1d-double)
add_folder(fluids flat_fluid-1d-double dyed_fluid-2d-double cowling_fluid-2d-double)
add_folder(solver ${cells})
add_folder(analysis ${cells} hole_z4-3d-double harmonic_z4-1d-double harmonic_z4-2d-double
  flat_fluid-1d-double)
add_folder(scheme ${cells})
add_folder(io ${cells} harmonic_z4-2d-double flat_fluid-1d-double)
add_folder(mesh ${cells})
add_folder(solutions common_part)
add_folder(driver common_part)
add_folder(systems common_part)
add_folder(basis common_part)
add_folder(core common_part)

# Each of these headers compiles alone, and they all link together.
function(add_headers_alone name glob)
  set(include_root "${PROJECT_SOURCE_DIR}/include")
  file(${glob} headers CONFIGURE_DEPENDS RELATIVE "${include_root}" "${include_root}/aderz4/*.hpp")
  add_library(${name} SHARED ${ARGN})
  foreach(header IN LISTS headers)
    file(CONFIGURE OUTPUT "headers/${header}.cpp" CONTENT "#include <${header}>\n")
    target_sources(${name} PRIVATE "${CMAKE_CURRENT_BINARY_DIR}/headers/${header}.cpp")
  endforeach()
  target_link_libraries(${name} PRIVATE aderz4::driver aderz4::mpi aderz4::quad aderz4_own_flags)
  target_compile_options(${name} PRIVATE -O0)
endfunction()

add_headers_alone(public_headers GLOB)
add_headers_alone(all_headers GLOB_RECURSE EXCLUDE_FROM_ALL)
# Most of their time would go to parsing these again and again. CLI11 must stay out: each unit would
# compile its validators.
target_precompile_headers(all_headers PRIVATE
  <boost/math/constants/constants.hpp> <xsimd/xsimd.hpp> <aderz4/core/xtensor.hpp>)

include(lint/unit.cmake)

add_library(right_policies OBJECT EXCLUDE_FROM_ALL compile_errors/wrong_policies.cpp)
target_link_libraries(right_policies PRIVATE aderz4::aderz4 aderz4_own_flags)

function(add_python_test name script)
  add_test(NAME ${name} COMMAND "${ADERZ4_PYTHON}" "${CMAKE_CURRENT_SOURCE_DIR}/${script}" ${ARGN})
  cmake_path(GET script PARENT_PATH folder)
  set_property(TEST ${name} PROPERTY LABELS ${folder})
  set_property(TEST ${name} PROPERTY ENVIRONMENT ${environment} "CXX=${CMAKE_CXX_COMPILER}"
    "ADERZ4_OPENMP=$<BOOL:${OpenMP_CXX_FOUND}>"
    "ADERZ4_EXAMPLES=${PROJECT_BINARY_DIR}/examples"
    "ADERZ4_BENCHMARKS=${PROJECT_BINARY_DIR}/benchmarks")
endfunction()

add_python_test(layers test_layers.py)
foreach(group Results BlackHoles Matter Punctures)
  add_python_test(examples.${group} examples/test_examples.py ${group})
endforeach()
foreach(group Contract BadInput)
  add_python_test(examples.${group} examples/test_contract.py ${group})
endforeach()
foreach(group Restarts Interruptions Format)
  add_python_test(restart.${group} examples/test_restart.py ${group})
endforeach()
foreach(group SameResults Restarts Errors)
  add_python_test(ranks.${group} examples/test_ranks.py ${group})
  set_property(TEST ranks.${group} PROPERTY PROCESSORS 2)
endforeach()
add_python_test(moving_holes examples/test_moving_holes.py)
add_python_test(stars examples/test_stars.py)
add_python_test(health examples/test_health.py)
add_python_test(limits examples/test_limits.py)
add_python_test(waves examples/test_waves.py)
add_python_test(output examples/test_output.py)
add_python_test(benchmarks benchmarks/test_benchmarks.py)
add_python_test(import examples/test_import.py)
add_python_test(paper examples/test_paper.py)
foreach(route find_package archive add_subdirectory fetch_content)
  add_python_test(packaging.${route} packaging/test_packaging.py Packaging.test_${route})
endforeach()
add_python_test(docs.links docs/test_docs.py Links)
add_python_test(docs.snippets docs/test_docs.py Snippets)
add_python_test(compile_errors compile_errors/test_compile_errors.py)
add_python_test(compile_errors.members compile_errors/test_members.py)
add_python_test(compatibility.programs compatibility/test_compatibility.py Programs)
add_python_test(compatibility.runs compatibility/test_compatibility.py Runs)
set_property(TEST docs.snippets compile_errors compile_errors.members compatibility.programs APPEND
  PROPERTY ENVIRONMENT "ADERZ4_INCLUDES=$<JOIN:$<TARGET_PROPERTY:public_headers,INCLUDE_DIRECTORIES>,:>")

# The released programs and the manual are checked against the library's interfaces, not its solvers' insides.
list(TRANSFORM all_systems REPLACE ".+" "${PROJECT_BINARY_DIR}/aderz4_ahead/\\0.hpp" OUTPUT_VARIABLE ahead)
list(JOIN ahead : ahead)
set_property(TEST compatibility.programs docs.snippets APPEND
  PROPERTY ENVIRONMENT "ADERZ4_DECLARATIONS=${ahead}")

add_executable(cluster_threads cluster/threads.cpp)
target_link_libraries(cluster_threads PRIVATE aderz4::mpi aderz4_own_flags)
add_python_test(cluster cluster/test_threads.py)
set_property(TEST cluster APPEND PROPERTY ENVIRONMENT "ADERZ4_PROGRAM=$<TARGET_FILE:cluster_threads>")

# What the Python tests of each folder need.
add_custom_target(cluster_tests DEPENDS cluster_threads)
get_property(examples GLOBAL PROPERTY ADERZ4_EXAMPLE_PROGRAMS)
add_custom_target(examples_tests DEPENDS ${examples})
add_custom_target(compatibility_tests DEPENDS ${examples})
add_custom_target(benchmarks_tests DEPENDS suite own_benchmarks messages gauge_wave_mpi kelvin_helmholtz)
foreach(folder packaging docs compile_errors)
  add_custom_target(${folder}_tests)
endforeach()

# The long ones start first, so that no core waits for them at the end.
set_property(TEST moving_holes stars paper compatibility.programs examples.Contract examples.Matter examples.Punctures
  packaging.find_package packaging.archive packaging.add_subdirectory packaging.fetch_content
  PROPERTY COST 60)

# fuzz/run builds it.
add_executable(fuzz_parsers EXCLUDE_FROM_ALL fuzz/parsers.cpp)
target_include_directories(fuzz_parsers PRIVATE .)
target_link_libraries(fuzz_parsers PRIVATE aderz4::driver aderz4_own_flags)
set(fuzzer -fsanitize=fuzzer,address,undefined -fno-sanitize-recover=all)
target_compile_options(fuzz_parsers PRIVATE ${fuzzer} -O1 -g -D_GLIBCXX_ASSERTIONS)
target_link_options(fuzz_parsers PRIVATE ${fuzzer})

# A second compiler builds these, which use every part of the library. Its warnings on all other
# files come through clang-tidy, except where a name in them shadows a variable of the library.
add_custom_target(programs)
add_dependencies(programs tov hole_z4-2d-quad)
