add_library(right_policies OBJECT wrong_policies.cpp)
target_link_libraries(right_policies PRIVATE aderz4::aderz4 aderz4_own_flags)

# With the macro `mistake`, the compiler must report an error that matches `message`.
function(add_compile_error mistake message)
  set(includes "$<TARGET_PROPERTY:right_policies,INCLUDE_DIRECTORIES>")
  add_test(NAME compile_error.${mistake} COMMAND_EXPAND_LISTS
    COMMAND "${CMAKE_CXX_COMPILER}" -std=c++20 -fsyntax-only "-I$<JOIN:${includes},;-I>" -D${mistake}
      "${CMAKE_CURRENT_SOURCE_DIR}/wrong_policies.cpp")
  set_tests_properties(compile_error.${mistake} PROPERTIES
    ENVIRONMENT LC_ALL=C PASS_REGULAR_EXPRESSION "error.*constraint.*${message}")
endfunction()

add_compile_error(NO_VARIABLES "HasVariables.*variables")
add_compile_error(NO_SPEEDS "HasSpeeds.*system.speeds")
add_compile_error(NO_TERMS "HasFluxSourceOrProduct")
add_compile_error(SOURCE_NOT_CONST "SourceFitsIfPresent")
add_compile_error(WRONG_DEGREE "DegreeFrom1To7")
add_compile_error(WRONG_DIMENSION "DimensionFrom1To3")
add_compile_error(WRONG_RIEMANN_SOLVER "RiemannSolver.*R::solve")
add_compile_error(WRONG_LIMITER "Limiter.*NoLimiter")
add_compile_error(WRONG_PRECISION "EquilibriumHasSolversPrecision")
add_compile_error(WRONG_PREDICTOR "Predictor.*tableau")
