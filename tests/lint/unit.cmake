# One unit with nearly all sources, for clang-tidy, whose time goes to the headers that they share.
# It is never built. Their includes come first, so that each source can stand in its own namespace.
file(GLOB apart CONFIGURE_DEPENDS */*_test.cpp compile_errors/*.cpp fuzz/*.cpp cluster/*.cpp packaging/*/*.cpp
  ../examples/*.cpp ../benchmarks/*.cpp ../benchmarks/scaling/*.cpp)
file(GLOB together CONFIGURE_DEPENDS ../benchmarks/suite/*.cpp)

set(includes "#include <lint/one_solver.hpp>\n#include <aderz4/quad.hpp>\n")
set(bodies "")
foreach(source IN LISTS together apart)
  file(STRINGS "${source}" lines REGEX "^#include")
  list(JOIN lines "\n" lines)
  string(APPEND includes "${lines}\n")
  if(source IN_LIST apart)
    cmake_path(RELATIVE_PATH source BASE_DIRECTORY "${PROJECT_SOURCE_DIR}" OUTPUT_VARIABLE name)
    string(MAKE_C_IDENTIFIER "${name}" name)
    string(APPEND bodies "namespace ${name} {\n#include \"${source}\"\n}\n")
  else()
    string(APPEND bodies "#include \"${source}\"\n")
  endif()
endforeach()
file(CONFIGURE OUTPUT lint_unit.cpp @ONLY CONTENT "@includes@@bodies@")

add_library(lint_unit OBJECT EXCLUDE_FROM_ALL "${CMAKE_CURRENT_BINARY_DIR}/lint_unit.cpp")
target_include_directories(lint_unit PRIVATE ../examples ../benchmarks/suite)
target_link_libraries(lint_unit PRIVATE test_support example_flags harness aderz4::mpi)
