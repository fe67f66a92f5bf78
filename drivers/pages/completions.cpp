/// Each shell completes subcommands, options and their choices, and files wherever one may stand.
#include <fmt/format.h>

#include "pages.hpp"

namespace isotrope::program {
namespace {

std::vector<Topic> children(std::span<const Topic> topics, const Topic& parent) {
  std::vector<Topic> found;
  for (const Topic& topic : topics.subspan(1)) {
    if (topic.parent() == parent.path) found.push_back(topic);
  }
  return found;
}

std::vector<Argument> options_of(const Topic& topic) {
  std::vector<Argument> options = topic.arguments;
  std::erase_if(options, [](const Argument& argument) { return argument.positional(); });
  options.push_back({"--help", {}, "Print the help"});
  if (topic.path.empty()) options.push_back({"--version", {}, "Print the versions"});
  return options;
}

/// The patterns of a `case` on the words after "isotrope" and a blank, with the longer ones first.
std::string shell_cases(std::span<const Topic> topics, const auto& body) {
  std::string cases;
  for (auto topic = topics.rbegin(); topic != topics.rend(); ++topic) {
    const std::string pattern = topic->path.empty() ? "*" : fmt::format("'{} '*", topic->path);
    cases += fmt::format("    {})\n{}      ;;\n", pattern, body(*topic));
  }
  return cases;
}

std::string zsh_quoted(std::string_view text) {
  std::string quoted = "'";
  for (const char c : text) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

std::string zsh_option(const Argument& option, const std::string& name) {
  const std::string action =
      option.choices.empty() ? "_files" : fmt::format("({})", fmt::join(option.choices, " "));
  const std::string value =
      option.value_name().empty() ? "" : fmt::format(":{}:{}", option.value_name(), action);
  const bool repeated = std::holds_alternative<std::vector<std::string>*>(option.target);
  return zsh_quoted(
      fmt::format("{}{}[{}]{}", repeated ? "*" : "", name, backslashed(option.help, "[]"), value));
}

}  // namespace

std::string bash_completion(std::span<const Topic> topics) {
  const std::string cases = shell_cases(topics, [&](const Topic& topic) {
    std::vector<std::string> words;
    std::string choices;
    for (const Topic& child : children(topics, topic)) words.push_back(child.word());
    for (const Argument& option : options_of(topic)) {
      words.push_back(names_of(option).back());
      if (option.choices.empty()) continue;
      choices +=
          fmt::format("      [[ $3 == {} ]] && words='{}'\n", option.flags(), fmt::join(option.choices, " "));
    }
    return fmt::format("      {}words='{}'\n{}", topic.command != nullptr ? "[[ $2 == -* ]] && " : "",
                       fmt::join(words, " "), choices);
  });
  return fmt::format(R"sh(_isotrope() {{
  local words=
  case "${{COMP_WORDS[*]:1:COMP_CWORD-1}} " in
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$2")
}}
complete -o default -F _isotrope isotrope
)sh",
                     cases);
}

std::string zsh_completion(std::span<const Topic> topics) {
  const std::string cases = shell_cases(topics, [&](const Topic& topic) {
    std::vector<std::string> items;
    for (const Topic& child : children(topics, topic))
      items.push_back(zsh_quoted(child.word() + ":" + child.summary));
    if (topic.command == nullptr)
      return fmt::format("      local -a next=({})\n      _describe subcommand next\n",
                         fmt::join(items, "\n        "));
    for (const Argument& option : options_of(topic)) {
      for (const std::string& name : names_of(option)) items.push_back(zsh_option(option, name));
    }
    return fmt::format("      _arguments {} '*:file:_files'\n", fmt::join(items, " \\\n        "));
  });
  return fmt::format("#compdef isotrope\n  case \"${{words[2,CURRENT-1]}} \" in\n{}  esac\n", cases);
}

std::string fish_completion(std::span<const Topic> topics) {
  std::string script = R"sh(function __isotrope_after
    string match -q -- "$argv" (string join ' ' -- (commandline -opc)[2..] '' '')
end
)sh";
  for (const Topic& topic : topics) {
    const std::string words =
        topic.path + (topic.path.empty() ? "" : " ") + (topic.command != nullptr ? "*" : " ");
    const std::string start = fmt::format("complete -c isotrope -n '__isotrope_after \"{}\"'", words);
    for (const Topic& child : children(topics, topic))
      script += fmt::format("{} -f -a {} -d '{}'\n", start, child.word(), backslashed(child.summary, "'"));
    for (const Argument& option : options_of(topic)) {
      script += start;
      for (const std::string& name : names_of(option))
        script += name.starts_with("--") ? " -l " + name.substr(2) : " -s " + name.substr(1);
      if (!option.choices.empty()) script += fmt::format(" -f -a '{}'", fmt::join(option.choices, " "));
      script += fmt::format("{} -d '{}'\n", option.value_name().empty() ? "" : " -r",
                            backslashed(option.help, "'"));
    }
  }
  return script;
}

}  // namespace isotrope::program
