// Links with the manual's host, which includes the same headers.
#include <aderz4/aderz4.hpp>

double flat_lapse() {
  using namespace aderz4;
  return lapse(sample(Z4<Harmonic>{}, Minkowski{}, Vector<double>{}, 0));
}
