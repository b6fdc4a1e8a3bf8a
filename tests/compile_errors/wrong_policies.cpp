// Compiles as it stands. Each macro puts in one mistake, whose message the test checks.
#include <aderz4/solver/ader_dg_solver.hpp>

struct Advection {
#ifndef NO_VARIABLES
  static constexpr std::array variables{"u"};
#endif

#ifndef NO_SPEEDS
  template <class T>
  aderz4::Speeds<T> speeds(const std::array<T, 1>& /*u*/, int /*direction*/) const {
    return {T(1), T(1)};
  }
#endif

#ifndef NO_TERMS
  template <class T>
  std::array<T, 1> flux(const std::array<T, 1>& u, int /*direction*/) const {
    return u;
  }
#endif

#ifdef SOURCE_NOT_CONST
  template <class T>
  std::array<T, 1> source(const std::array<T, 1>& u) {
    return u;
  }
#endif
};

#if defined(WRONG_DEGREE)
using Solver = aderz4::AderDGSolver<Advection, 8, 1>;
#elif defined(WRONG_DIMENSION)
using Solver = aderz4::AderDGSolver<Advection, 3, 4>;
#elif defined(WRONG_RIEMANN_SOLVER)
using Solver = aderz4::AderDGSolver<Advection, 3, 1, aderz4::NoLimiter>;
#elif defined(WRONG_LIMITER)
using Solver = aderz4::AderDGSolver<Advection, 3, 1, aderz4::HLL, aderz4::HLL>;
#elif defined(WRONG_PRECISION)
using Solver = aderz4::AderDGSolver<aderz4::WellBalanced<Advection>, 3, 1, aderz4::HLL,
                                    aderz4::NoLimiter, float>;
#elif defined(WRONG_PREDICTOR)
using Solver = aderz4::AderDGSolver<Advection, 3, 1, aderz4::HLL, aderz4::NoLimiter, double, int>;
#else
using Solver = aderz4::AderDGSolver<Advection, 3, 1>;
#endif
