# Defines aderz4::driver, in the source tree and in the installed package alike.
include("${CMAKE_CURRENT_LIST_DIR}/aderz4-io.cmake")
if(NOT TARGET aderz4::driver)
  find_package(tomlplusplus 3 CONFIG REQUIRED)
  find_package(CLI11 CONFIG REQUIRED)
  find_package(nlohmann_json 3.9 CONFIG REQUIRED)
  add_library(aderz4::driver INTERFACE IMPORTED GLOBAL)
  target_link_libraries(aderz4::driver INTERFACE
    aderz4::io tomlplusplus::tomlplusplus CLI11::CLI11 nlohmann_json::nlohmann_json)
  target_compile_definitions(aderz4::driver INTERFACE ADERZ4_WITH_DRIVER)
endif()
