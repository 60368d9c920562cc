#include "start.hpp"

#include <filesystem>

#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/files.hpp"
#include "seeds.hpp"

namespace mrdt::detail {
namespace {

constexpr auto kHelp =
    R"(A fuzzer of a mergeable replicated data type. Besides its engine's options (-help=1), it takes:
  --model=NAME              nested, single-base or criss-cross
  --fast-forward            skip the merges that Git would fast-forward
  --strict                  versions with the same events must also be ==
  --linearizable            each version must answer as some order of its events does
  --spec=NAME               another specification, keeps-edits or none
  --subject=NAME            which type, if it has several
  --encode HISTORIES SEEDS  instead of fuzzing, turn a folder of *.history files into a folder of seeds
  --decode INPUT            instead of fuzzing, print the history of an input without running it
)";

struct Options {
  FuzzSettings settings;
  Guidance guidance = {};
  std::string subject = {};
  std::string spec = {};
  std::string action = {};
  std::vector<std::string> paths = {};
};

void switch_off(const std::string& part, Guidance& guidance) {
  if (part != "mutator" && part != "shape") {
    throw Error("unknown guidance " + in_quotes(part) + suggestion(part, {"mutator", "shape"}));
  }
  (part == "mutator" ? guidance.mutator : guidance.shape) = false;
}

void read_option(const std::string& argument, Options& options) {
  const std::size_t equals = argument.find('=');
  const std::string key = equals == std::string::npos ? argument : argument.substr(0, equals + 1);
  const std::string value = argument.substr(key.size());
  std::vector<std::string> known{"--subject=", "--spec=",  "--model=", "--fast-forward",
                                 "--encode",   "--decode", "--help"};
  bool* request = nullptr;
  for_each_request(options.settings, [&](const PropertyTerms& terms, bool& flag) {
    if (known.emplace_back("--").append(terms.option) == key) request = &flag;
  });
  if (key == "--subject=") {
    options.subject = value;
  } else if (key == "--spec=") {
    options.spec = value;
  } else if (key == "--model=") {
    options.settings.model = model_named(value);
  } else if (key == "--without=") {
    switch_off(value, options.guidance);
  } else if (key == "--fast-forward") {
    options.settings.fast_forward = true;
  } else if (request != nullptr) {
    *request = true;
  } else if (key == "--encode" || key == "--decode" || key == "--help") {
    options.action = key;
  } else if (key != "--") {
    throw Error("unknown option " + in_quotes(key) + suggestion(key, known));
  }
}

/// OSS-Fuzz passes no options, so a copy named `or-set_fuzzer` takes its subject from that name.
const Catalogue::Entry* entry_to_fuzz(const Catalogue& catalogue, const Options& options, const std::string& program) {
  if (!options.subject.empty()) return &catalogue.entry(options.subject);
  if (catalogue.entries.size() == 1) return &catalogue.entries.front();
  for (const Catalogue::Entry& entry : catalogue.entries) {
    if (std::filesystem::path(program).stem() == entry.subject.name + "_fuzzer") return &entry;
  }
  return nullptr;
}

/// With several subjects, the histories lie in a folder for each specification. If none was chosen, each reference
/// subject gets a folder of seeds.
void encode_folders(const Catalogue& catalogue, const Catalogue::Entry* chosen, const Options& options,
                    std::ostream& err) {
  if (options.paths.size() != 2) throw Error("--encode takes a folder of histories and a folder for their seeds");
  const std::string& histories = options.paths[0];
  const std::string& seeds = options.paths[1];
  if (catalogue.entries.size() == 1) return write_seeds(catalogue.target(*chosen), histories, seeds, err);
  if (chosen != nullptr) return write_seeds(catalogue.target(*chosen), histories + '/' + chosen->spec, seeds, err);
  for (const Catalogue::Entry& entry : catalogue.entries) {
    if (!entry.is_reference()) continue;
    const std::string folder = histories + '/' + entry.spec;
    const bool has_none = std::filesystem::is_directory(histories) && !std::filesystem::exists(folder);
    write_seeds(catalogue.target(entry), has_none ? "" : folder, seeds + '/' + entry.subject.name, err);
  }
}

/// The engine would take their text for bytes, and pass a history that fails.
void refuse_history_files(const std::vector<std::string>& paths) {
  for (const std::string& path : paths) {
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored) ? history_files_in(path).empty() : !is_history_name(path)) {
      continue;
    }
    throw error_at(path, 0, "a fuzzer reads bytes, not history files; give it the seeds that --encode makes of them");
  }
}

std::string advice_for(const Catalogue& catalogue, const Subject& subject, const Options& options) {
  if (catalogue.entries.size() == 1) return "Keep that history as a regression test.\n";
  std::string command = "mrdt shrink --subject " + shell_word(subject.name);
  if (!options.spec.empty()) command += " --spec " + shell_word(options.spec);
  if (options.settings.model != Model::criss_cross) command.append(" --model ").append(name(options.settings.model));
  if (options.settings.fast_forward) command += " --fast-forward";
  for_each_request(options.settings, [&](const PropertyTerms& terms, bool flag) {
    if (flag) command.append(" --").append(terms.option);
  });
  return "To get this from the saved input: " + command + " INPUT\n";
}

}  // namespace

std::optional<Start> start_fuzzer(const Catalogue& catalogue, FuzzSettings settings,
                                  const std::vector<std::string>& arguments, std::ostream& out, std::ostream& err) {
  Options options{settings};
  for (std::size_t i = 1; i < arguments.size(); ++i) {
    if (arguments[i].starts_with("--")) read_option(arguments[i], options);
    if (!arguments[i].starts_with("-") || arguments[i] == "-") options.paths.push_back(arguments[i]);
  }
  const Catalogue::Entry* entry = entry_to_fuzz(catalogue, options, arguments.empty() ? "" : arguments.front());
  if (options.action == "--help") out << kHelp;
  if (options.action == "--encode") encode_folders(catalogue, entry, options, err);
  if (options.action == "--help" || options.action == "--encode") return std::nullopt;

  if (entry == nullptr) throw Error("say which type to fuzz, with --subject=NAME; 'mrdt list' shows them");
  const Fuzzer fuzzer{catalogue.target(*entry, options.spec), options.settings,
                      advice_for(catalogue, entry->subject, options),
                      catalogue.entries.size() == 1 ? kFolderOfFailures : ""};
  fuzzer.require_usable();
  refuse_history_files(options.paths);
  if (options.action.empty()) return Start{fuzzer, options.guidance};
  if (options.paths.size() != 1) throw Error("--decode takes one file");
  out << history_text(fuzzer.decode(read_bytes(options.paths.front())));
  return std::nullopt;
}

}  // namespace mrdt::detail
