/// Runs one subcommand, prints its outcome on the root and turns errors into exit statuses.
#include <csignal>
#include <cstdio>
#include <new>

#include <dlfcn.h>
#include <fmt/core.h>
#include <sys/resource.h>
#include <unistd.h>

#include "isotrope/io/files.hpp"
#include "isotrope/sparse/runtime.hpp"
#include "outputs.hpp"
#include "parse.hpp"

namespace isotrope::program {
namespace {

enum ExitStatus { done = 0, no_answer = 1, bad_input = 2 };

void complain(std::string_view cause) { log_text(fmt::format("isotrope: {}\n", cause)); }

void print(const std::string& text) {
  if (std::fputs(text.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
    throw SolveError("cannot write to standard output");
  }
}

std::string json_text(Outcome& outcome, const Context& context) {
  outcome.json["converged"] = outcome.converged;
  if (!outcome.warnings.empty()) outcome.json["warnings"] = outcome.warnings;
  outcome.json["seconds"] = {{"read", context.read_seconds}, {"solve", context.solve_seconds}};
  return outcome.json.dump(-1, ' ', false, Json::error_handler_t::replace) + "\n";
}

void warn_of_unwritten(Outcome& outcome, Context& context) {
  outcome.converged = outcome.converged && context.unwritten.empty();
  std::ranges::move(std::exchange(context.unwritten, {}), std::back_inserter(outcome.warnings));
}

void report(Outcome& outcome, Context& context, const JsonOutput& json) {
  warn_of_unwritten(outcome, context);
  if (!json.file.empty()) context.writing([&] { write_file(json.file, json_text(outcome, context)); });
  warn_of_unwritten(outcome, context);
  for (const auto& warning : outcome.warnings) complain("warning: " + warning);
  print(json.print ? json_text(outcome, context) : outcome.text);
}

int run(const Request& request, const Context& world) {
  const bool distributed = request.command->distributed();
  Context context{.comm = distributed ? world.comm : MPI_COMM_SELF};
  Outcome outcome;
  try {
    world.on_root([&] { require_writable_outputs(request.arguments); });
    const auto work = [&] { outcome = request.command->run(context); };
    distributed ? work() : world.on_root(work);
  } catch (const SolveError& error) {
    outcome.converged = false;
    outcome.json["error"] = error.what();
    if (world.is_root()) complain(error.what());
  }
  world.on_root([&] { report(outcome, context, request.json); });
  return world.from_root(outcome.converged ? done : no_answer);
}

/// For errors that the other ranks know nothing of: they may be waiting for this one.
ExitStatus abandon(const Context& world, const char* cause) {
  complain(cause);
  int ranks = 1;
  MPI_Comm_size(world.comm, &ranks);
  if (ranks > 1) MPI_Abort(world.comm, no_answer);
  return no_answer;
}

int run_guarded(int count, char** words) {
  const Context world{.comm = MPI_COMM_WORLD};
  try {
    Request request;
    parse(count, words, request);
    if (request.command != nullptr) return run(request, world);
    if (world.is_root()) print(request.text);
    return done;
  } catch (const Error& error) {
    if (world.is_root()) complain(error.what());
    return dynamic_cast<const InputError*>(&error) != nullptr ? bad_input : no_answer;
  } catch (const std::bad_alloc&) {
    return abandon(world, "out of memory");
  } catch (const std::exception& error) {
    return abandon(world, error.what());
  }
}

/// OpenBLAS starts its threads before `main`. Each maps a work space of 128 MiB, and retries for ever if
/// there is no room. So under a limit that is tight for so many, the program starts again with fewer.
void fit_blas_threads_to_address_space(char** words) {
  constexpr rlim_t bytes_for_each = 1U << 30U;  // That leaves most of it to the problem.
  const auto threads = reinterpret_cast<int (*)()>(dlsym(RTLD_DEFAULT, "openblas_get_num_threads"));
  rlimit space{};
  if (threads == nullptr || getrlimit(RLIMIT_AS, &space) != 0) return;
  const rlim_t most = std::max<rlim_t>(1, space.rlim_cur / bytes_for_each);
  const std::string setting = std::to_string(most);
  const char* const earlier = std::getenv("OPENBLAS_NUM_THREADS");
  if (static_cast<rlim_t>(threads()) <= most || (earlier != nullptr && earlier == setting)) return;
  setenv("OPENBLAS_NUM_THREADS", setting.c_str(), 1);
  std::error_code ignored;
  execv(std::filesystem::read_symlink("/proc/self/exe", ignored).c_str(), words);
}

int run_with_mpi(int count, char** words) try {
  const Runtime runtime;
  const int status = run_guarded(count, words);
  // A subcommand may hold communicators and factorisations, which must go before MPI ends.
  subcommands().clear();
  return status;
} catch (const Error& error) {
  complain(error.what());
  return no_answer;
}

}  // namespace
}  // namespace isotrope::program

int main(int count, char** words) {
  // A write past the file-size limit or into a closed pipe should fail like one to a full disk.
  std::signal(SIGXFSZ, SIG_IGN);
  std::signal(SIGPIPE, SIG_IGN);
  isotrope::program::fit_blas_threads_to_address_space(words);
  return isotrope::program::run_with_mpi(count, words);
}
