# Finds the packages of a component. If one is missing, an optional component's file ends there.
macro(_aderz4_needs package)
  if(aderz4_is_optional)
    find_package(${package} ${ARGN} QUIET)
  else()
    find_package(${package} ${ARGN} REQUIRED)
  endif()
  if(NOT ${package}_FOUND)
    return()
  endif()
endmacro()

macro(_aderz4_needs_mpi)
  set(MPI_CXX_SKIP_MPICXX ON) # the C++ bindings, which MPI 3 has removed
  _aderz4_needs(MPI 3 COMPONENTS CXX)
endmacro()
