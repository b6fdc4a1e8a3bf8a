# Defines aderz4::io, in the source tree and in the installed package alike.
if(NOT TARGET aderz4::io)
  include("${CMAKE_CURRENT_LIST_DIR}/aderz4-needs.cmake")
  enable_language(C) # FindHDF5 compiles a C program
  _aderz4_needs(HDF5 1.10 COMPONENTS C)
  _aderz4_needs(ZLIB 1.2.9)
  if(HDF5_IS_PARALLEL) # its headers include mpi.h, even for a program that uses no MPI
    _aderz4_needs_mpi()
  endif()
  add_library(aderz4::io INTERFACE IMPORTED GLOBAL)
  target_link_libraries(aderz4::io INTERFACE aderz4::aderz4 HDF5::HDF5 ZLIB::ZLIB)
  if(HDF5_IS_PARALLEL)
    target_link_libraries(aderz4::io INTERFACE MPI::MPI_CXX)
  endif()
  target_compile_definitions(aderz4::io INTERFACE ADERZ4_WITH_IO)
endif()
