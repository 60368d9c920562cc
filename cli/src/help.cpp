#include "help.hpp"

#include <array>
#include <string_view>

#include "mrdt/detail/history/text.hpp"

namespace mrdt::detail {
namespace {

struct Example {
  std::string_view command;
  std::string_view built_in;
  /// Null if it makes no sense there.
  const char* authors;
};

constexpr std::array kExamples{
    Example{"survey", "", nullptr},
    Example{"check", " peepul/queue --save found.history --html found.html", " --save found.history --html found.html"},
    Example{"check", " ew-flag --engine exhaustive --steps 10 --jobs", " --engine exhaustive --time 60 --jobs"},
    Example{"check", " --exec 'python3 my_set.py' --spec or-set", nullptr},
    Example{"replay", " found.history --subject queue", " found.history"},
    Example{"shrink", " long.history > short.history", " long.history > short.history"},
    Example{"expect", " typed.history --spec or-set", " typed.history"},
    Example{"vectors", " or-set --out vectors", " --out vectors"},
    Example{"combine", " shard-*.json", " shard-*.json"},
};

}  // namespace

std::string help_footer(const std::string& program, const std::string& command, bool is_authors) {
  std::string examples;
  for (const Example& example : kExamples) {
    if ((!command.empty() && command != example.command) || (is_authors && example.authors == nullptr)) continue;
    examples.append("  ").append(printable(shell_word(program))).append(" ").append(example.command);
    examples.append(is_authors ? example.authors : example.built_in) += '\n';
  }
  return (examples.empty() ? "" : "Examples:\n" + examples + '\n') +
         "Exit status: 0 holds, 1 fails, 2 wrong usage or bad input, 3 inconclusive.\n"
         "\"Holds\" is evidence up to the bound that was searched, not proof.";
}

}  // namespace mrdt::detail
