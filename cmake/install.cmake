include(CMakePackageConfigHelpers)

set(package_directory "${CMAKE_INSTALL_DATADIR}/cmake/aderz4")
configure_package_config_file(cmake/aderz4-config.cmake.in aderz4-config.cmake
  INSTALL_DESTINATION "${package_directory}")
write_basic_package_version_file(aderz4-config-version.cmake
  COMPATIBILITY AnyNewerVersion ARCH_INDEPENDENT)

install(DIRECTORY include/aderz4 DESTINATION "${CMAKE_INSTALL_INCLUDEDIR}")
install(TARGETS aderz4 EXPORT aderz4-targets)
install(EXPORT aderz4-targets NAMESPACE aderz4:: DESTINATION "${package_directory}")
install(FILES
  "${PROJECT_BINARY_DIR}/aderz4-config.cmake"
  "${PROJECT_BINARY_DIR}/aderz4-config-version.cmake"
  cmake/aderz4-ahead.cmake
  cmake/aderz4-driver.cmake
  cmake/aderz4-io.cmake
  cmake/aderz4-mpi.cmake
  cmake/aderz4-needs.cmake
  cmake/aderz4-quad.cmake
  DESTINATION "${package_directory}")
install(PROGRAMS examples/scripts/aderz4.py examples/scripts/plot.py
  DESTINATION "${CMAKE_INSTALL_DATADIR}/aderz4")
install(FILES LICENSE DESTINATION "${CMAKE_INSTALL_DOCDIR}")

# The archive holds no compiled code, so it serves every platform.
if(PROJECT_IS_TOP_LEVEL)
  set(CPACK_GENERATOR TGZ)
  set(CPACK_PACKAGE_FILE_NAME aderz4-${PROJECT_VERSION})
  set(CPACK_SOURCE_GENERATOR "")
  include(CPack)
endif()
