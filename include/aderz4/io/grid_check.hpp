// Whether imported data solve Einstein's constraints, and if not, which slip in the file would
// explain it.
#pragma once

#include <aderz4/core/function_ref.hpp>
#include <aderz4/core/inline.hpp>
#include <aderz4/core/tensor.hpp>
#include <aderz4/io/adm_grid.hpp>
#include <aderz4/systems/spacetime/adm_view.hpp>

#include <algorithm>
#include <cmath>
#include <iomanip>
#include <optional>
#include <string>
#include <vector>

namespace aderz4::detail {

/// The sum of some terms, as a share of the sum of their magnitudes.
struct Imbalance {
  double total = 0;
  double size = 0;

  void add(double term) {
    total += term;
    size += std::abs(term);
  }
};

/// Γ^l_ij by l, and K^i_j − δ^i_j K.
struct Connection {
  Vector<SymmetricTensor<double>> christoffel;
  Matrix<double> momentum;
  SymmetricTensor<double> inverse_metric;

  explicit Connection(const SliceData<double>& slice) {
    const AdmView adm(GeometryReader{geometry_of(slice)});
    inverse_metric = adm.inverse_metric();
    for (int l = 0; l < 3; ++l) {
      christoffel[l] = symmetric_of([&](int i, int j) {
        return sum([&](int m) { return inverse_metric(l, m) * adm.christoffel(m, i, j); });
      });
    }
    const auto mixed = product(inverse_metric, slice.extrinsic_curvature);
    momentum = matrix_of([&](int i, int j) { return mixed(i, j) - (i == j ? trace(mixed) : 0); });
  }
};

/// The vacuum constraints H and M_i at a point, by differences of Γ and K over a short `step`.
inline Imbalance constraint_imbalance(const AdmGrid& grid, const Vector<double>& x, double step) {
  const Connection here(grid.slice_at(x));
  const auto& G = here.christoffel;
  const auto& P = here.momentum;
  Imbalance hamiltonian;
  std::array<Imbalance, 3> momentum;
  for (int k = 0; k < 3; ++k) {
    const auto at = [&](double shift) {
      return Connection(
          grid.slice_at(vector_of([&](int d) { return x[d] + (d == k ? shift : 0); })));
    };
    const Connection above = at(step);
    const Connection below = at(-step);
    const auto slope = [&](int l, int i, int j) {
      return (above.christoffel[l](i, j) - below.christoffel[l](i, j)) / (2 * step);
    };
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        hamiltonian.add(here.inverse_metric(i, j) * slope(k, i, j));
        hamiltonian.add(-here.inverse_metric(i, k) * slope(j, i, j));
        hamiltonian.add(here.inverse_metric(i, j) * sum([&](int l) {
                          return G[l](l, k) * G[k](i, j) - G[l](i, k) * G[k](l, j);
                        }));
        momentum[i].add(G[j](j, k) * P(k, i) - G[k](j, i) * P(j, k));
      }
      hamiltonian.add(-P(i, k) * P(k, i) + P(i, i) * P(k, k) / 2);  // K² − K_ij K^ij
      momentum[i].add((above.momentum(k, i) - below.momentum(k, i)) / (2 * step));
    }
  }
  Imbalance all{std::abs(hamiltonian.total), hamiltonian.size};
  for (const Imbalance& part : momentum) {
    all = {all.total + std::abs(part.total), all.size + part.size};
  }
  return all;
}

/// ∂_t γ_ij = L_β γ_ij − 2α K_ij, with this sign of K_ij.
inline Imbalance metric_rate(const SliceData<double>& slice, double sign) {
  const Metric<double>& g = slice.metric;
  Imbalance all;
  for_each_pair([&](int i, int j) {
    const double lie = sum([&](int k) {
      return g.shift[k] * slice.gradient[k].spatial(i, j) +
             g.spatial(i, k) * slice.gradient[j].shift[k] +
             g.spatial(j, k) * slice.gradient[i].shift[k];
    });
    const double bending = 2 * sign * g.lapse * slice.extrinsic_curvature(i, j);
    all = {all.total + std::abs(lie - bending), all.size + std::abs(lie) + std::abs(bending)};
  });
  return all;
}

/// The median share over points in vacuum whose terms exceed `noise`, or 0 if there are too few.
inline double median_share(const AdmGrid& grid, double noise,
                           FunctionRef<Imbalance(const Vector<double>&)> at) {
  std::vector<double> shares;
  for (const Vector<double>& x : grid.layout.scattered_points(200)) {
    if (const Imbalance found = grid.is_vacuum_at(x) ? at(x) : Imbalance{};
        found.size > noise && std::isfinite(found.size)) {
      shares.push_back(found.total / found.size);
    }
  }
  std::sort(shares.begin(), shares.end());
  return shares.size() < 10 ? 0 : shares[shares.size() / 2];
}

/// Values in float leave noise of about 1e-6/h² in second derivatives.
inline double constraint_violation(const AdmGrid& grid) {
  const double h = grid.layout.least_spacing();
  return median_share(grid, 1e-4 / (h * h),
                      [&](const auto& x) { return constraint_imbalance(grid, x, h / 100); });
}

struct Slip {
  std::string remedy;
  UniformGrid layout;
};

/// The other ways in which a file could have been meant.
inline std::vector<Slip> likely_slips(const GridAttributes& stated) {
  std::vector<Slip> slips;
  GridAttributes other = stated;
  std::sort(other.axis_order.begin(), other.axis_order.end());
  do {
    slips.push_back(
        {message("its axes are likely in another order: give it the attribute axis_order = \"",
                 other.axis_order, "\""),
         other.layout()});
  } while (std::next_permutation(other.axis_order.begin(), other.axis_order.end()));
  other = stated;
  for (int zones = 0; zones <= 6; ++zones) {
    other.ghost_zones.fill(zones);
    if (other.has_interior()) {
      slips.push_back({message("its lower and upper likely leave out ", zones,
                               " ghost zones: give it the attribute ghost_zones = ", zones),
                       other.layout()});
    }
  }
  other.ghost_zones.fill(-0.5);
  slips.push_back(
      {"its lower and upper are likely the faces of cells: they must be the first and "
       "the last point",
       other.layout()});
  return slips;
}

/// What is wrong with a grid, or nothing.
template <class = CompiledOnce>
std::optional<std::string> doubt_about(const AdmGrid& grid, const GridAttributes& stated) {
  const double violation = constraint_violation(grid);
  const std::string finding = message(std::setprecision(2), "its data violate the constraints by ",
                                      100 * violation, "% of their terms; ");
  std::optional<std::string> doubt;
  if (violation > 1e-3) {
    double least = violation / 10;
    for (const auto& [remedy, layout] : likely_slips(stated)) {
      AdmGrid other = grid;
      other.layout = layout;
      if (const double left = constraint_violation(other); left > 0 && left < least) {
        least = left;
        doubt = finding + remedy;
      }
    }
  }
  if (!doubt && violation > 0.03) {
    doubt = finding + "check its units, its components and its bounds, or use a finer grid";
  }
  const auto unrest = [&](double sign) {
    return median_share(grid, 1e-5 / grid.layout.least_spacing(),
                        [&](const auto& x) { return metric_rate(grid.slice_at(x), sign); });
  };
  if (!doubt && unrest(1) > 0.9 && unrest(-1) < 0.1) {
    doubt =
        "its metric would be at rest with the opposite sign of K11 to K33, so that sign is "
        "likely wrong: it must give d gamma/dt = -2 alpha K at zero shift";
  }
  return doubt;
}

}  // namespace aderz4::detail
