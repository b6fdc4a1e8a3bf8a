// Two threads take maxima over the ranks at once: `threads own`, `threads shared` or `threads
// funneled`.
#include <aderz4/mpi.hpp>

#include <future>
#include <iostream>
#include <string_view>

namespace {

int wrong_maxima(const aderz4::Communicator& ranks, int offset) {
  int wrong = 0;
  for (int k = 0; k < 2000; ++k) {
    wrong += ranks.max(offset + k + ranks.rank()) == offset + k + ranks.size() - 1 ? 0 : 1;
  }
  return wrong;
}

}  // namespace

int main(int argc, char** argv) try {
  const std::string_view mode = argc > 1 ? argv[1] : "own";
  int provided = 0;
  MPI_Init_thread(&argc, &argv, mode == "funneled" ? MPI_THREAD_FUNNELED : MPI_THREAD_MULTIPLE,
                  &provided);
  const aderz4::Communicator first = aderz4::from_mpi(MPI_COMM_WORLD);
  const aderz4::Communicator second = mode == "shared" ? first : aderz4::from_mpi(MPI_COMM_WORLD);
  auto other = std::async(std::launch::async, wrong_maxima, second, 100000);
  const int wrong = wrong_maxima(first, 0);
  std::cout << wrong + other.get() << " wrong\n";
  MPI_Finalize();
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << "\n";
  return 1;
}
