#include "mrdt/detail/command.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <charconv>
#include <iostream>
#include <map>
#include <sstream>

#include "commands.hpp"
#include "help.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/certificate.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "mrdt/detail/system/system.hpp"
#include "mrdt/error.hpp"
#include "named_files.hpp"
#include "supervisor.hpp"

namespace mrdt::detail {
namespace {

// CLI11 would read -1 as a huge count, and 010 as 8.
template <class Number>
Number number_from(const std::string& option, const std::string& text) {
  Number number{};
  if constexpr (std::is_integral_v<Number>) {
    const auto [end, problem] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (problem == std::errc{} && end == text.data() + text.size()) return number;
  } else {
    // Apple's library has `from_chars` only for integers.
    std::istringstream stream(text);
    stream.imbue(std::locale::classic());
    if (stream >> std::noskipws >> number && stream.eof()) return number;
  }
  throw Error(option + " needs " + (std::is_integral_v<Number> ? "a whole number from 0 to 2^64 - 1" : "a number") +
              ", not " + in_quotes(text));
}

Engine engine_from(const std::string& text) {
  for (const Engine engine : {Engine::exhaustive, Engine::closure, Engine::random}) {
    if (lower_case(text) == name(engine)) return engine;
  }
  throw Error("unknown engine " + in_quotes(text) + suggestion(text, {"exhaustive", "closure", "random"}));
}

Shard shard_from(const std::string& text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos) throw Error("--shard needs I/N, such as 1/4, not " + in_quotes(text));
  return {number_from<std::uint64_t>("the I of --shard I/N", text.substr(0, slash)),
          number_from<std::uint64_t>("the N of --shard I/N", text.substr(slash + 1))};
}

/// Declares the commands and their options, which fill in the invocation.
class CommandLine {
 public:
  explicit CommandLine(Invocation& call)
      : call_(call), app_("Checks mergeable replicated data types against their specifications.", call.program) {
    app_.set_version_flag("--version", "mrdt " + tool_version());
    app_.require_subcommand(0, 1);
    app_.footer(help_footer(call.program, "", call.catalogue.is_authors));

    add_search_options(
        add("survey", "Check the reference and published subjects in every model, and show one failure", run_survey));
    add("list", "Show the subjects and specifications", run_list);

    CLI::App& check = add("check", "Search for a failure, and shrink it", run_check);
    check.add_option("subject", call.subject, "The type to check")->type_name("");
    add_checking_options(check);
    add_search_options(check);
    add_number<double>(check, "--time", "Stop searching after this many seconds", call.settings.seconds);
    add_value(check, "--shard", "I/N", "Search only the Ith of N parts, for 'combine' to join",
              [this](const std::string& text) { call_.shard = shard_from(text); });
    add_value(check, "--failures", "DIR", "First replay this subject's histories in this folder, if they still fit",
              [this](const std::string& path) { call_.settings.failures = path; });
    add_least_reach(check);
    check.add_flag("--plan", call.plans_only, "Print the stages of the search, and run none");
    add_save(check, "Write the failing history to this file");
    add_pages(check);

    CLI::App& combine = add("combine", "Join the reports of all shards of one check", run_combine);
    combine.add_option("report", call.files, "What 'check --shard I/N --json' printed")->type_name("")->required();
    add_save(combine, "Write the failing history to this file");
    add_pages(combine);

    CLI::App& replay = add("replay", "Run history files or a fuzzer's inputs", run_replay);
    add_files(replay, "Files, folders of them, or - for the standard input");
    add_bytes(replay);
    add_checking_options(replay);
    add_pages(replay);

    CLI::App& shrink = add("shrink", "Print a smaller history that fails in the same way", run_shrink);
    add_files(shrink, "A history file or a fuzzer's input that fails").expected(1)->allow_extra_args(false);
    add_bytes(shrink);
    add_checking_options(shrink);
    add_pages(shrink);
    add_save(shrink, "Also write the shrunk history to this file");

    CLI::App& expect = add("expect", "Print a history with the specification's answers filled in", run_expect);
    add_files(expect, "A history file").expected(1)->allow_extra_args(false);
    expect.add_option("--spec", call.spec, "The specification, instead of the file's")->type_name("NAME");
    add_save(expect, "Also write the result to this file");

    CLI::App& vectors = add("vectors", "Write a conformance suite that runs without mrdt", run_vectors);
    vectors.add_option("spec", call.spec, "The specification")->type_name("");
    vectors.add_option("--out", call.folder, "The folder to write it to")->type_name("DIR")->required();
    add_number<std::uint64_t>(vectors, "--seed", "Another seed gives other vectors (default 1)", call.settings.seed);
  }

  int run(int argc, const char* const* argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::Success& success) {
      return app_.exit(success, call_.out, call_.err);
    } catch (const CLI::ParseError& error) {
      throw Error(explain(error));
    }
    if (app_.get_subcommands().empty()) {
      call_.err << app_.help();
      return kExitBadInput;
    }
    // The built-in subjects share no globals, so their survey can use every core.
    const CLI::App& chosen = *app_.get_subcommands().front();
    if (chosen.get_name() == "survey" && chosen.count("--jobs") == 0 && !call_.catalogue.is_authors) {
      call_.settings.jobs = os::usable_cores();
    }
    if (chosen.get_name() == "survey" || chosen.get_name() == "check") {
      call_.notes = choose_seed(call_.settings, call_.seed_wish, call_.shard);
    }
    require_safe_outputs(call_);
    connect_adapter();
    return commands_.at(app_.get_subcommands().front()->get_name())(call_);
  }

 private:
  using Command = int (*)(const Invocation&);

  void connect_adapter() {
    if (!(call_.settings.call_timeout > 0 && call_.settings.call_timeout <= 1e9)) {
      throw Error("--call-timeout must be a number of seconds above 0, and at most a billion");
    }
    if (call_.removes_socket && !call_.connect) throw Error("--remove-socket needs --connect");
    if (!call_.exec && !call_.connect) {
      if (call_.adapter_name) throw Error("--name names an adapter, so it needs --exec or --connect");
      return;
    }
    if (call_.exec && call_.connect) throw Error("give either --exec or --connect, not both");
    if (!call_.subject.empty()) {
      throw Error((call_.exec ? "--exec" : "--connect") + std::string(" stands in place of a subject, so leave out ") +
                  in_quotes(call_.subject) + "; name a specification with --spec");
    }
    if (call_.exec && call_.exec->find_first_not_of(" \t\n") == std::string::npos) {
      throw Error("--exec needs a command");
    }
    call_.adapter = std::make_unique<Adapter>(
        Adapter::Options{.command = call_.exec.value_or(call_.connect.value_or("")),
                         .call_timeout = std::chrono::duration<double>(call_.settings.call_timeout),
                         .is_interrupted = Supervisor::was_interrupted,
                         .uses_own_spec = lower_case(call_.spec) != "none",
                         .is_socket = call_.connect.has_value(),
                         .removes_socket = call_.removes_socket,
                         .name = call_.adapter_name.value_or("")});
  }

  CLI::App& add(const std::string& name, const std::string& description, Command command) {
    commands_[name] = command;
    CLI::App& added = *app_.add_subcommand(name, description);
    added.footer(help_footer(call_.program, name, call_.catalogue.is_authors));
    added.add_flag("--json", call_.json, "Print one JSON object");
    return added;
  }

  static CLI::Option* add_value(CLI::App& command, const std::string& option, const std::string& kind,
                                const std::string& description, const std::function<void(const std::string&)>& take) {
    return command.add_option_function<std::string>(option, take, description)->type_name(kind);
  }

  template <class Number, class Setting>
  static void add_number(CLI::App& command, const std::string& option, const std::string& description,
                         Setting& setting) {
    add_value(command, option, "N", description,
              [option, &setting](const std::string& text) { setting = number_from<Number>(option, text); });
  }

  CLI::Option& add_files(CLI::App& command, const std::string& description) {
    command.add_option("--subject", call_.subject, "The subject, instead of the file's")->type_name("NAME");
    return *command.add_option("file", call_.files, description)->type_name("")->required();
  }

  void add_bytes(CLI::App& command) {
    command.add_flag("--bytes", call_.bytes, "Read each file as a fuzzer's input, whatever it looks like");
  }

  void add_save(CLI::App& command, const std::string& description) {
    add_value(command, "--save", "FILE", description, [this](const std::string& path) { call_.save = path; });
  }

  void add_pages(CLI::App& command) {
    add_value(command, "--html", "FILE", "Also write a page on which to explore the history",
              [this](const std::string& path) { call_.html = path; });
    add_value(command, "--dot", "FILE", "Also write the version graph for Graphviz",
              [this](const std::string& path) { call_.dot = path; });
    add_value(command, "--junit", "FILE", "Also write the verdict as JUnit XML",
              [this](const std::string& path) { call_.junit = path; });
  }

  void add_checking_options(CLI::App& command) {
    add_value(command, "--exec", "COMMAND", "An adapter in any language, in place of a subject",
              [this](const std::string& text) { call_.exec = text; });
    add_value(command, "--connect", "SOCKET", "An adapter that is running, and listens on this Unix socket",
              [this](const std::string& path) { call_.connect = path; });
    command.add_flag("--remove-socket", call_.removes_socket,
                     "End with the parent process, and then remove that socket and its empty folder");
    add_value(command, "--name", "NAME", "What reports call the adapter",
              [this](const std::string& text) { call_.adapter_name = text; });
    add_number<double>(command, "--call-timeout", "A call that takes more seconds has hung (default 10)",
                       call_.settings.call_timeout);
    command
        .add_option("--spec", call_.spec,
                    "Another specification: 'keeps-edits' fits any subject, and 'none' checks only convergence")
        ->type_name("NAME");
    add_value(command, "--model", "NAME", "The widest model: nested, single-base or criss-cross (the default)",
              [this](const std::string& text) { call_.settings.model = model_named(text); });
    command.add_flag("--fast-forward", call_.settings.fast_forward, "Skip the merges that Git would fast-forward");
    for_each_request(call_.settings, [&](const PropertyTerms& terms, bool& flag) {
      command.add_flag("--" + std::string(terms.option), flag, std::string(terms.help));
    });
  }

  void add_least_reach(CLI::App& command) {
    Reach& least = call_.settings.least;
    add_number<std::uint64_t>(command, "--least-histories", "Be inconclusive with fewer random histories",
                              least.histories);
    add_number<std::size_t>(command, "--least-steps", "Be inconclusive short of every history of N steps", least.steps);
    add_number<std::size_t>(command, "--least-updates", "Be inconclusive short of every history with N updates",
                            least.updates);
    add_number<std::size_t>(command, "--least-starts", "Be inconclusive short of every concurrent pair from N states",
                            least.starts);
  }

  void add_search_options(CLI::App& command) {
    Settings& settings = call_.settings;
    add_value(command, "--engine", "NAME", "exhaustive, closure or random (default: each in turn, to a small bound)",
              [&settings](const std::string& text) { settings.engine = engine_from(text); });
    add_value(command, "--seed", "N", "The same seed gives the same run; 'random' draws one (default: MRDT_SEED, or 1)",
              [this](const std::string& text) {
                call_.seed_wish = lower_case(text) == "random" ? SeedWish::random : SeedWish::number;
                if (call_.seed_wish == SeedWish::number) {
                  call_.settings.seed = number_from<std::uint64_t>("--seed", text);
                }
              });
    add_number<std::uint64_t>(command, "--histories", "How many random histories to try in a model",
                              settings.histories);
    add_number<std::size_t>(command, "--steps", "The most steps in a history (default 400 for random ones)",
                            settings.steps);
    add_number<std::size_t>(command, "--branches", "The most branches in a history (default 16 random, 3 exhaustive)",
                            settings.branches);
    add_number<std::size_t>(command, "--updates", "The most updates for the closure engine (default: what is quick)",
                            settings.updates);
    add_number<std::size_t>(command, "--values",
                            "How many values an argument takes in exhaustive histories (default 2)", settings.values);
    command.add_flag_callback(
        "--no-reduction", [&settings] { settings.reduce = false; },
        "Run every sequence of steps, also those that cannot differ");
    add_value(command, "--jobs", "[N]", "Search on N threads (default 1), or without N on all cores",
              [&settings](const std::string& text) {
                settings.jobs = text.empty() ? os::usable_cores() : number_from<std::size_t>("--jobs", text);
              })
        ->expected(0, 1);
  }

  [[nodiscard]] std::string explain(const CLI::ParseError& error) const {
    const std::vector<std::string> unknown = app_.remaining(true);
    std::vector<std::string> known;
    if (app_.get_subcommands().empty()) {
      for (const auto& [name, command] : commands_) known.push_back(name);
      if (!unknown.empty()) return "unknown command " + in_quotes(unknown[0]) + suggestion(unknown[0], known);
      return printable(error.what());
    }
    const CLI::App& command = *app_.get_subcommands().front();
    if (unknown.empty() || !unknown[0].starts_with("-")) {
      return printable(error.what()) + "; see '" + printable(call_.program) + ' ' + command.get_name() + " --help'";
    }
    for (const CLI::Option* option : command.get_options()) {
      if (option->nonpositional()) known.push_back(option->get_name());
    }
    return command.get_name() + " has no option " + in_quotes(unknown[0]) + suggestion(unknown[0], known);
  }

  Invocation& call_;
  CLI::App app_;
  std::map<std::string, Command> commands_;
};

}  // namespace

int run_command(const Catalogue& catalogue, int argc, const char* const* argv, std::ostream& out, std::ostream& err) {
  struct AtEnd {
    ~AtEnd() { Supervisor::forget_interrupt(); }
  } const at_end;
  Invocation call{catalogue, out, err, argc > 0 ? argv[0] : "mrdt"};
  std::string problem;
  int status = kExitBadInput;
  try {
    const int verdict = CommandLine(call).run(argc, argv);
    if (out.flush()) return verdict;
    problem = "cannot write the results to the standard output";
  } catch (const Inconclusive& ending) {
    problem = ending.what();
    status = kExitInconclusive;
  } catch (const OutOfTime&) {
    problem = "interrupted, so there is no verdict";
    status = kExitInconclusive;
  } catch (const Error& error) {
    problem = error.what();
  } catch (const std::bad_alloc&) {
    problem = "out of memory";
  } catch (const std::exception& exception) {
    problem = printable(exception.what());
  }
  err << problem << '\n';
  // Parsing may have stopped before it reached the flag.
  if (std::find(argv, argv + argc, std::string_view("--json")) != argv + argc) {
    out << JsonObject().add("error", problem).value().json() << '\n';
  }
  return status;
}

int command_main(Catalogue (*make_catalogue)(), int argc, const char* const* argv) {
  try {
    return run_command(make_catalogue(), argc, argv, std::cout, std::cerr);
  } catch (const Error& error) {
    std::cerr << error.what() << '\n';
    return kExitBadInput;
  }
}

}  // namespace mrdt::detail
