#include "call.hpp"

#include <ctime>

#include <unistd.h>

#include "isotrope/core/interruption.hpp"

namespace isotrope::python {
namespace {

/// The coarse clock takes a few nanoseconds to read, so that each poll can afford it.
double coarse_seconds() {
  timespec now{};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &now);
  return static_cast<double>(now.tv_sec) + 1e-9 * static_cast<double>(now.tv_nsec);
}

/// No std::exception, which a solver would take for a failure of its own and try another way.
struct Interrupted {
  py::error_already_set error;
};

/// Runs Python's signal handlers now and then.
class SignalCheck {
 public:
  void operator()() {
    const double now = coarse_seconds();
    if (now < next_) return;
    next_ = now + interval;
    if (gettid() != getpid()) return;  // Python handles signals on the main thread only.
    const py::gil_scoped_acquire lock;
    if (PyErr_CheckSignals() != 0) throw Interrupted{py::error_already_set()};
  }

 private:
  /// A busy Python thread keeps the GIL for 5 ms, so waiting for it costs a twentieth at the most.
  static constexpr double interval = 0.1;
  double next_ = coarse_seconds() + interval;
};

int size_of(MPI_Comm comm) {
  int size = 1;
  if (comm != MPI_COMM_SELF) MPI_Comm_size(comm, &size);
  return size;
}

}  // namespace

MPI_Comm Call::comm() const {
  if (!arguments_.contains("comm") || arguments_["comm"].is_none()) return MPI_COMM_SELF;
  int started = 0;
  int ended = 0;
  MPI_Initialized(&started);
  MPI_Finalized(&ended);
  if (started == 0 || ended != 0)
    throw InputError("comm: MPI is not running, or mpi4py was built with another MPI than Isotrope");
  return MPI_Comm_f2c(get<MPI_Fint>("comm"));
}

void Call::without_gil(const std::function<void()>& work) const try {
  std::optional<Interruptible> interruptible;
  // An Analysis has a communicator of its own, and says how large that is.
  const int ranks = arguments_.contains("ranks") ? get<int>("ranks") : size_of(comm());
  if (ranks == 1) interruptible.emplace(SignalCheck());
  const py::gil_scoped_release released;
  work();
} catch (const Interrupted& interrupted) {
  throw py::error_already_set(interrupted.error);
}

void Module::define(const char* name, std::function<py::object(const Call&)> function) {
  module_.def(name,
              [own = std::move(function)](py::dict arguments) { return own(Call(std::move(arguments))); });
}

}  // namespace isotrope::python
