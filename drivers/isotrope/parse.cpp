#include "parse.hpp"

#include <span>
#include <sstream>

#include <CLI/CLI.hpp>
#include <fmt/core.h>

#include "isotrope/core/errors.hpp"
#include "isotrope/study/info.hpp"

namespace isotrope::program {
namespace {

void add_argument(CLI::App& app, const Argument& argument) {
  const auto add = [&]<class Value>(Value* target) -> CLI::Option* {
    if constexpr (std::is_same_v<Value, bool>) {
      return app.add_flag(argument.flags(), *target, argument.description());
    } else {
      CLI::Option* option = app.add_option(argument.flags(), *target, argument.description());
      return option->allow_extra_args(argument.positional() &&
                                      std::is_same_v<Value, std::vector<std::string>>);
    }
  };
  CLI::Option* option =
      std::visit(add, argument.target)->required(argument.positional() || argument.required);
  if (!argument.choices.empty()) option->check(CLI::IsMember(argument.choices));
  option->option_text(argument.required       ? argument.value_name() + " (required)"
                      : argument.positional() ? " "
                                              : argument.value_name());
}

std::string version_text() {
  std::string text = "isotrope " ISOTROPE_VERSION;
  auto libraries = libraries_in_use();
  libraries.emplace_back("CLI11", CLI11_VERSION);
  for (const auto& [name, version] : libraries) text += fmt::format("\n  {:<14} {}", name, version);
  return text;
}

/// CLI11 calls a mistyped subcommand a missing one, so list those that there are.
std::string usage_error(CLI::App& app, const CLI::ParseError& error) {
  CLI::App* deepest = &app;
  std::string path = app.get_name();
  while (!deepest->get_subcommands().empty()) {
    deepest = deepest->get_subcommands().front();
    path += " " + deepest->get_name();
  }
  std::string choices;
  for (const CLI::App* choice : deepest->get_subcommands([](CLI::App*) { return true; })) {
    choices += (choices.empty() ? "" : ", ") + choice->get_name();
  }
  std::string cause = error.what();
  if (!choices.empty()) {
    const auto rest = deepest->remaining();
    cause = (rest.empty() ? "a word is missing" : "'" + rest.front() + "' is unknown") + "; use one of " +
            choices;
  }
  return cause + ". See '" + path + " --help'.";
}

}  // namespace

void parse(int count, const char* const* words, Request& request) {
  const std::vector<Topic> all = topics(request.json);
  CLI::App app(all.front().summary, "isotrope");
  app.set_version_flag("--version", version_text, "Print the versions of the program and its libraries");
  app.footer("Start with 'isotrope example DIR'. 'isotrope SUBCOMMAND --help' lists a subcommand's options.");
  app.get_formatter()->column_width(34);
  app.require_subcommand(1);
  for (const Topic& topic : std::span(all).subspan(1)) {
    CLI::App& parent = topic.parent().empty() ? app : *app.get_subcommand(topic.parent());
    CLI::App& sub = *parent.add_subcommand(topic.word(), topic.summary)->footer("");
    for (const Argument& argument : topic.arguments) add_argument(sub, argument);
    if (topic.command == nullptr)
      sub.require_subcommand(1);
    else
      sub.callback([&] {
        request.command = topic.command;
        request.arguments = topic.arguments;
      });
  }
  try {
    app.parse(count, words);
  } catch (const CLI::Success& help) {
    std::ostringstream text;
    app.exit(help, text, text);
    request.text = text.str();
  } catch (const CLI::ParseError& error) {
    throw InputError(usage_error(app, error));
  }
}

}  // namespace isotrope::program
