# The tests compile some fifty units, and each would parse the same headers. With g++ they read them
# precompiled instead.
if(ADERZ4_TESTS AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  file(CONFIGURE OUTPUT parsed_packages.cpp CONTENT "")
  add_library(parsed_packages OBJECT EXCLUDE_FROM_ALL "${PROJECT_BINARY_DIR}/parsed_packages.cpp")
  target_link_libraries(parsed_packages PRIVATE aderz4::driver aderz4_own_flags)
  target_compile_definitions(parsed_packages PRIVATE ADERZ4_COMPILED_AHEAD)
  target_precompile_headers(parsed_packages PRIVATE
    <aderz4/compiled_ahead/solver_parts.hpp> <aderz4/aderz4.hpp> <aderz4/driver.hpp>)

  # g++ 12 warns about its own AVX-512 intrinsics, and forgets the pragmas of a precompiled header.
  if(CMAKE_CXX_COMPILER_VERSION MATCHES "^12[.]" AND ADERZ4_ARCH)
    execute_process(COMMAND "${CMAKE_CXX_COMPILER}" -march=${ADERZ4_ARCH} -dM -E -xc++ /dev/null
      OUTPUT_VARIABLE macros)
    if(macros MATCHES __AVX512F__)
      set(false_warnings -Wno-uninitialized -Wno-maybe-uninitialized)
    endif()
  endif()
endif()

# The target must have the common part, or be it.
function(use_parsed_packages target)
  if(TARGET parsed_packages)
    add_dependencies(${target} parsed_packages)
    # g++ takes a precompiled header only if it comes first. Without -fpch-deps, make would not
    # learn of the headers in it.
    target_compile_options(${target} BEFORE PRIVATE ${false_warnings} -fpch-deps
      "SHELL:-include \"${PROJECT_BINARY_DIR}/CMakeFiles/parsed_packages.dir/cmake_pch.hxx\"")
  endif()
endfunction()
