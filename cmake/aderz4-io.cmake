# Defines aderz4::io, in the source tree and in the installed package alike.
if(NOT TARGET aderz4::io)
  enable_language(C) # FindHDF5 compiles a C program
  find_package(HDF5 1.10 REQUIRED COMPONENTS C)
  find_package(ZLIB 1.2.9 REQUIRED)
  add_library(aderz4::io INTERFACE IMPORTED GLOBAL)
  target_link_libraries(aderz4::io INTERFACE aderz4::aderz4 HDF5::HDF5 ZLIB::ZLIB)
  target_compile_definitions(aderz4::io INTERFACE ADERZ4_WITH_IO)
endif()
