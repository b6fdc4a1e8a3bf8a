// The choice of a finite-volume scheme, for the examples that have one.
#pragma once

#include <string>

#include "example.hpp"

namespace examples {

/// The schemes that an example offers.
template <class... Scheme>
struct Schemes {
  static std::string read(Parameters& parameters, const std::string& fallback) {
    return parameters.get("scheme", fallback, "of the finite volumes or the subcells",
                          one_of({std::string(scheme_name<Scheme>)...}));
  }

  /// Calls `body.template operator()<Scheme>()` for the one with this name.
  static void dispatch(const std::string& name, const auto& body) {
    ((name == scheme_name<Scheme> ? body.template operator()<Scheme>() : void()), ...);
  }
};

using UsualSchemes = Schemes<TVD<Minmod>, TVD<MC>, AderWENO>;

}  // namespace examples
