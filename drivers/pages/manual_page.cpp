/// isotrope(1) in roff, with a section for each subcommand between a fixed opening and closing.
#include <fmt/format.h>

#include "pages.hpp"

namespace isotrope::program {
namespace {

constexpr std::string_view opening = R"man(.\" -*- coding: UTF-8 -*-
.TH ISOTROPE 1 "" "isotrope )man" ISOTROPE_VERSION R"man("
.ad l
.nh
.SH NAME
isotrope \- structured eigenvalue problems, and the waves of periodic track
.SH SYNOPSIS
.B isotrope
.I SUBCOMMAND
.RI [ ARGUMENTS ]
.RI [ OPTIONS ]
.br
.B isotrope
.RI [ SUBCOMMAND ]
.B \-\-help
.br
.B isotrope \-\-version
.SH DESCRIPTION
Solves palindromic, Hamiltonian and symplectic eigenvalue problems, and keeps their eigenvalues in exact pairs.
From a finite element model of one sleeper bay it finds the waves, receptance and decay rate of a railway track.
It runs alone or under
.BR mpirun (1).
.PP
A matrix argument is a Matrix Market file,
.IB file.mat : name\fR,
or the export of a finite element package.
A case is a TOML file.
J is [0 I; \-I 0].
.PP
With
.BR \-\-json ,
any subcommand prints one JSON object and nothing else.
.BI \-\-json\-file " FILE"
writes that object to a file.
Progress, warnings and errors go to standard error.
.SH SUBCOMMANDS
)man";

constexpr std::string_view closing = R"man(.SH EXIT STATUS
.TP
.B 0
Done.
.TP
.B 1
The input is valid, but there is no trustworthy answer, or it could not be written.
What did converge is still given.
.TP
.B 2
Bad usage or input.
The message names the file, the line or key, and the cause.
.SH EXAMPLES
.nf
isotrope example track
isotrope sweep track/60e1.toml \-o track/out
mpirun \-n 4 isotrope eig palindromic A0.mtx A1.mtx \-\-pairs 10
.fi
.SH SEE ALSO
The manual starts at
.I share/doc/isotrope/html/index.html
under the prefix that the program is installed in.
)man";

std::string roff(std::string_view text) { return "\\&" + backslashed(text, "-"); }

std::string section(const Topic& topic) {
  std::string usage = "isotrope " + topic.path;
  std::string items;
  for (const Argument& argument : topic.arguments) {
    if (argument.name.starts_with("--json")) continue;
    const std::string value = argument.value_name();
    if (argument.positional()) usage += " " + argument.name;
    if (argument.required) usage += fmt::format(" {} {}", names_of(argument).front(), value);
    items += fmt::format(
        ".TP\n\\fB{}\\fR{}\n{}.\n", roff(fmt::to_string(fmt::join(names_of(argument), ", "))),
        value.empty() ? "" : fmt::format(" \\fI{}\\fR", roff(value)), roff(argument.description()));
  }
  return fmt::format(".SS \"{}\"\n{}.\n{}", roff(usage), roff(topic.summary), items);
}

}  // namespace

std::string manual_page(std::span<const Topic> topics) {
  std::string page(opening);
  for (const Topic& topic : topics) {
    if (topic.command != nullptr) page += section(topic);
  }
  return page.append(closing);
}

}  // namespace isotrope::program
