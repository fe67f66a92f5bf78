#include "context.hpp"

#include "isotrope/core/errors.hpp"

namespace isotrope::program {

bool Context::is_root() const {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  return rank == 0;
}

int Context::from_root(int value) const {
  MPI_Bcast(&value, 1, MPI_INT, 0, comm);
  return value;
}

void Context::on_root(const std::function<void()>& work) const {
  // Only the root prints the message.
  std::string cause;
  enum { none, input, other } fault = other;
  try {
    if (is_root()) work();
    fault = none;
  } catch (const InputError& error) {
    fault = input;
    cause = error.what();
  } catch (const std::bad_alloc&) {
    cause = "out of memory";
  } catch (const std::exception& error) {
    cause = error.what();
  }
  const int roots = from_root(fault);
  if (roots == input) throw InputError(cause);
  if (roots == other) throw SolveError(cause);
}

void Context::writing(const std::function<void()>& work) {
  try {
    if (is_root()) work();
  } catch (const Error& error) {
    unwritten.emplace_back(error.what());
  }
}

}  // namespace isotrope::program
