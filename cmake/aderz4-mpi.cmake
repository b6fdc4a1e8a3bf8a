# Defines aderz4::mpi, for <aderz4/mpi.hpp>, in the source tree and in the installed package.
if(NOT TARGET aderz4::mpi)
  include("${CMAKE_CURRENT_LIST_DIR}/aderz4-needs.cmake")
  _aderz4_needs_mpi()
  add_library(aderz4::mpi INTERFACE IMPORTED GLOBAL)
  target_link_libraries(aderz4::mpi INTERFACE aderz4::aderz4 MPI::MPI_CXX)
endif()
