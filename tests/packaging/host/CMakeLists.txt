# Another group's project. ROUTE says how it gets the library, and SOURCE from where.
cmake_minimum_required(VERSION 3.21)
project(host LANGUAGES CXX)

if(ROUTE STREQUAL "find_package")
  find_package(aderz4 0.1 REQUIRED COMPONENTS driver mpi)
  get_target_property(mpi_libraries aderz4::mpi INTERFACE_LINK_LIBRARIES) # fails without it
  get_target_property(driver_libraries aderz4::driver INTERFACE_LINK_LIBRARIES)
  if(NOT "aderz4::io" IN_LIST driver_libraries)
    message(FATAL_ERROR "aderz4::driver does not bring aderz4::io")
  endif()
else()
  # The core must not need MPI, the driver's packages, or the tests'.
  foreach(package MPI HDF5 ZLIB tomlplusplus CLI11 Catch2 Eigen3)
    set(CMAKE_DISABLE_FIND_PACKAGE_${package} ON)
  endforeach()
  if(ROUTE STREQUAL "add_subdirectory")
    add_subdirectory("${SOURCE}" aderz4)
  else()
    include(FetchContent)
    FetchContent_Declare(aderz4 GIT_REPOSITORY "${SOURCE}" GIT_TAG main)
    FetchContent_MakeAvailable(aderz4)
  endif()
endif()

add_compile_options(-Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wsign-conversion -Wold-style-cast
  -Wdouble-promotion -Wfloat-equal -Wcast-qual -Wundef -Werror)
link_libraries(aderz4::aderz4)
add_executable(host main.cpp)
add_executable(own_loop own_loop.cpp second_unit.cpp)
