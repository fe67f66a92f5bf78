/// What a subcommand is. Each lives in a file of its own and registers itself there.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <variant>
#include <vector>

#include <nlohmann/json.hpp>

#include "context.hpp"
#include "isotrope/core/results.hpp"

namespace isotrope::program {

using Json = nlohmann::ordered_json;

/// What an argument names that will be written. That it can be is checked before the subcommand runs.
enum class Output { none, file, folder };

struct Argument {
  /// "FILE" for a positional argument. For an option, its names and what the help calls its value, unless it
  /// is a flag or has choices: "-o,--output DIR".
  std::string name;
  /// Where the value goes. A bool makes a flag.
  std::variant<bool*, int*, double*, std::string*, std::optional<int>*, std::optional<double>*,
               std::vector<std::string>*>
      target;
  std::string help;
  /// The values allowed for a string. Empty allows any.
  std::vector<std::string> choices = {};
  /// For options. A positional argument is always required.
  bool required = false;
  Output output = Output::none;

  [[nodiscard]] bool positional() const { return !name.starts_with('-'); }
  /// "-o,--output".
  [[nodiscard]] std::string flags() const { return name.substr(0, name.find(' ')); }
  /// "DIR" or "auto|umfpack|mumps". Empty for a flag.
  [[nodiscard]] std::string value_name() const;
  /// The help, with the default if the target holds one.
  [[nodiscard]] std::string description() const;
};

inline Argument output_argument(Output kind, std::string name, std::string& path, std::string help,
                                bool required = false) {
  return {std::move(name), &path, std::move(help), {}, required, kind};
}

/// The options that all subcommands have.
struct JsonOutput {
  bool print = false;
  std::string file;
};

/// What a subcommand has to say. `converged` decides the exit status, and the warnings go to standard error.
struct Outcome : Status {
  /// Printed with --json, after "converged" and "seconds" have been added.
  Json json = Json::object();
  /// Printed otherwise.
  std::string text;
};

class Command {
 public:
  virtual ~Command() = default;
  virtual std::vector<Argument> arguments() = 0;
  /// Whether `run` is called on every rank. If not, the root runs it alone. Asked after parsing.
  [[nodiscard]] virtual bool distributed() const { return false; }
  /// Only the root's outcome is printed. An Error must be thrown on all ranks that run, or on none.
  virtual Outcome run(Context& context) = 0;
};

struct Subcommand {
  /// One word, or two as in "eig product".
  std::string name;
  std::string summary;
  std::unique_ptr<Command> command;
};

/// In the order of their registration.
inline std::vector<Subcommand>& subcommands() {
  static std::vector<Subcommand> all;
  return all;
}

/// The program, or one of its subcommands, as the help, the manual page and the completions show it.
struct Topic {
  /// The words after "isotrope".
  std::string path;
  std::string summary;
  /// Null for one that only leads to others, as "eig" does.
  Command* command = nullptr;
  /// With --json and --json-file.
  std::vector<Argument> arguments = {};

  [[nodiscard]] std::string word() const { return path.substr(path.find(' ') + 1); }
  [[nodiscard]] std::string parent() const {
    return path.substr(0, path.find(' ') == path.npos ? 0 : path.find(' '));
  }
};

/// The program first, and each of the others after its parent. `json` is the target of --json and
/// --json-file.
std::vector<Topic> topics(JsonOutput& json);

/// `const Registration<Sweep> sweep_command("sweep", "…");` at file scope adds a subcommand.
template <class Kind>
struct Registration {
  template <class... Parameters>
  Registration(std::string name, std::string summary, Parameters... parameters) {
    subcommands().push_back({std::move(name), std::move(summary), std::make_unique<Kind>(parameters...)});
  }
};

/// [re, im].
inline Json to_json(Complex value) { return Json::array({value.real(), value.imag()}); }

}  // namespace isotrope::program
