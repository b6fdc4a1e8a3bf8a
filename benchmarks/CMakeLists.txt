add_executable(node_update node_update.cpp)
target_link_libraries(node_update PRIVATE aderz4::aderz4 aderz4_own_flags)
