# Defines aderz4::driver, in the source tree and in the installed package alike.
include("${CMAKE_CURRENT_LIST_DIR}/aderz4-io.cmake")
if(TARGET aderz4::io AND NOT TARGET aderz4::driver)
  include("${CMAKE_CURRENT_LIST_DIR}/aderz4-needs.cmake")
  _aderz4_needs(tomlplusplus 3 CONFIG)
  _aderz4_needs(CLI11 CONFIG)
  _aderz4_needs(nlohmann_json 3.9 CONFIG)
  add_library(aderz4::driver INTERFACE IMPORTED GLOBAL)
  target_link_libraries(aderz4::driver INTERFACE
    aderz4::io tomlplusplus::tomlplusplus CLI11::CLI11 nlohmann_json::nlohmann_json)
  target_compile_definitions(aderz4::driver INTERFACE ADERZ4_WITH_DRIVER)
endif()
