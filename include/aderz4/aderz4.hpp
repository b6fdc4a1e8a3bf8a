// The whole core of the library. Drivers that want parameter files and a run directory also
// include <aderz4/driver.hpp>.
#pragma once

#include <aderz4/analysis/constraints.hpp>
#include <aderz4/analysis/integral.hpp>
#include <aderz4/analysis/norms.hpp>
#include <aderz4/analysis/state_hash.hpp>
#include <aderz4/solutions/gauge_wave.hpp>
#include <aderz4/solutions/linear_wave.hpp>
#include <aderz4/solutions/minkowski.hpp>
#include <aderz4/solutions/solution.hpp>
#include <aderz4/solutions/with_noise.hpp>
#include <aderz4/solver/ader_dg_solver.hpp>
#include <aderz4/systems/z4.hpp>
