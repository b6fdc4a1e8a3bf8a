# Defines aderz4::io, in the source tree and in the installed package alike.
if(NOT TARGET aderz4::io)
  include("${CMAKE_CURRENT_LIST_DIR}/aderz4-needs.cmake")
  enable_language(C) # FindHDF5 compiles a C program
  _aderz4_needs(HDF5 1.10 COMPONENTS C)
  _aderz4_needs(ZLIB 1.2.9)
  # A parallel HDF5 includes mpi.h, even for a program that uses no MPI. FindHDF5 can miss that.
  set(aderz4_hdf5_needs_mpi ${HDF5_IS_PARALLEL})
  foreach(aderz4_directory IN LISTS HDF5_INCLUDE_DIRS)
    if(EXISTS "${aderz4_directory}/H5pubconf.h" AND NOT aderz4_hdf5_needs_mpi)
      file(STRINGS "${aderz4_directory}/H5pubconf.h" aderz4_hdf5_needs_mpi
        REGEX "^#define H5_HAVE_PARALLEL ")
    endif()
  endforeach()
  if(aderz4_hdf5_needs_mpi)
    _aderz4_needs_mpi()
  endif()
  add_library(aderz4::io INTERFACE IMPORTED GLOBAL)
  target_link_libraries(aderz4::io INTERFACE aderz4::aderz4 HDF5::HDF5 ZLIB::ZLIB)
  if(aderz4_hdf5_needs_mpi)
    target_link_libraries(aderz4::io INTERFACE MPI::MPI_CXX)
  endif()
  target_compile_definitions(aderz4::io INTERFACE ADERZ4_WITH_IO)
endif()
