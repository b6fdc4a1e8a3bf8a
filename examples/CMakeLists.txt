foreach(name gauge_wave linear_wave robust_stability black_hole_2d black_hole_3d michel
    shock_tube tov custom_system)
  set(highest ${ADERZ4_HIGHEST_DEGREE})
  if(name STREQUAL linear_wave AND highest LESS 5) # its presets have N = 5
    set(highest 5)
  endif()
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE aderz4::driver aderz4_own_flags)
  target_compile_definitions(${name} PRIVATE
    ADERZ4_HIGHEST_DEGREE=${highest}
    "ADERZ4_PYTHON=\"${ADERZ4_PYTHON}\""
    "ADERZ4_PLOT_SCRIPT=\"${CMAKE_CURRENT_SOURCE_DIR}/plot.py\"")
endforeach()
target_link_libraries(black_hole_2d PRIVATE aderz4::quad)
