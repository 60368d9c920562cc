// The commands that work on history files: replay, shrink and expect.

#ifdef __linux__
#include <malloc.h>
#endif

#include "commands.hpp"
#include "fuzzer_input.hpp"
#include "mrdt/detail/check/surviving.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/detail/encoding.hpp"
#include "mrdt/detail/history/text.hpp"
#include "mrdt/detail/report/progress.hpp"
#include "mrdt/detail/report/report_json.hpp"
#include "mrdt/detail/run/branches.hpp"
#include "mrdt/detail/run/plan_follower.hpp"
#include "named_files.hpp"
#include "output.hpp"
#include "trace/trace.hpp"

namespace mrdt::detail {
namespace {

/// Runs a look-up of a header's name, and places its error at that header, followed by the advice.
template <class Find>
decltype(auto) for_header(const Source& source, const Headers::Name& header, Find find,
                          const std::string& advice = "") {
  try {
    return find();
  } catch (const Error& error) {
    throw error_at(source.name, header.line, error.what() + advice);
  }
}

const Catalogue::Entry& entry_for(const Invocation& call, const Source& source, const Headers& headers) {
  const Catalogue& catalogue = call.catalogue;
  if (!call.subject.empty()) return catalogue.entry(call.subject);
  // An author's command has one subject, and tries it on histories that others failed.
  if (catalogue.entries.size() == 1) return catalogue.entries.front();
  if (!headers.subject.text.empty()) {
    return *for_header(
        source, headers.subject, [&] { return &catalogue.entry(headers.subject.text); },
        "\nTo run a type of your own, give its adapter with --exec, or call replay in its test.");
  }
  if (!own_rule_named(call.spec)) return catalogue.reference_of(catalogue.spec(call.spec));
  if (headers.spec.text.empty()) {
    throw error_at(source.name, 1, "nothing says what this history is for; add a 'spec:' header, or give --spec NAME");
  }
  return *for_header(source, headers.spec, [&] { return &catalogue.reference_of(catalogue.spec(headers.spec.text)); });
}

Target target_for(const Invocation& call, const Source& source, const Headers& headers) {
  if (call.adapter) {
    const auto of_file = [&] { return adapter_spec(call, headers.spec.text); };
    const Specification* spec = call.spec.empty() ? for_header(source, headers.spec, of_file) : adapter_spec(call);
    return with_own_rule(call.adapter->for_files(spec), call, headers.spec.text);
  }
  const Catalogue::Entry& entry = entry_for(call, source, headers);
  const bool lacks_files_spec = call.catalogue.specs.empty() && !own_rule_named(headers.spec.text);
  if (!call.spec.empty() || lacks_files_spec) return call.catalogue.target(entry, call.spec);
  return for_header(source, headers.spec, [&] { return call.catalogue.target(entry, headers.spec.text); });
}

/// No subject runs here, so a file that names its specification may name any subject.
const Specification* spec_for(const Invocation& call, const Source& source) {
  if (!call.spec.empty()) return &call.catalogue.spec(call.spec);
  const Headers::Name named = parse_headers(source).spec;
  if (named.text.empty()) return target_for(call, source, parse_headers(source)).spec;
  return for_header(source, named, [&] { return &call.catalogue.spec(named.text); });
}

/// Those of the subject that the file names, if this program has it.
Replicas replicas_for(const Invocation& call, const Source& source) {
  const std::string named = lower_case(parse_headers(source).subject.text);
  for (const Catalogue::Entry& entry : call.catalogue.entries) {
    if (call.catalogue.is_authors || lower_case(entry.subject.name) == named) return entry.subject.vocabulary->replicas;
  }
  return {};
}

using Run = Report (*)(const Target&, const HistoryFile&, Model, const ShowProgress&);

Result run_history(const Invocation& call, const Target& target, HistoryFile file, Run run) {
  file.headers.fast_forward |= call.settings.fast_forward;
  file.headers.requested.add(requested_by(call.settings));
  const auto work = [&] {
    ProgressLine progress(call.err, "");
    return run(target, file, call.settings.model, [&](const std::string& text) { progress.show(text); });
  };
  Report report = call.isolates() ? surviving_report(call.settings.call_timeout, work) : work();
  return {std::move(report), target, std::move(file)};
}

Result run_fuzzer_input(const Invocation& call, const std::string& name, const std::string& bytes, Run run) {
  const bool names_a_spec = !own_rule_named(call.spec);
  if (call.subject.empty() && call.catalogue.entries.size() > 1 && !names_a_spec) {
    throw error_at(name, 0, "this is no history file; if it is a fuzzer's input, say whose with --subject NAME");
  }
  const Target target = call.adapter ? with_own_rule(call.adapter->for_files(adapter_spec(call)), call)
                                     : call.catalogue.target(entry_for(call, {}, {}), call.spec);
  const Settings& settings = call.settings;
  return run_history(call, target,
                     {.name = name + " (read as a fuzzer's input)",

                      .history = as_taken(target, history_to_run(bytes, target, settings.model, settings.fast_forward),
                                          settings.fast_forward)},
                     run);
}

Result run_trace(const Invocation& call, Trace trace, Run run) {
#ifdef __GLIBC__
  // glibc would join the millions of small blocks that a replay frees only later, when they have left the cache.
  mallopt(M_MXFAST, 0);  // NOLINT(concurrency-mt-unsafe): no other thread runs
#endif
  // A subject that is named, or the author's own, brings its specification.
  const bool is_chosen = !call.subject.empty() || call.catalogue.is_authors;
  const Target target = target_for(call, {trace.name, ""}, {.spec = {is_chosen ? "" : "text"}});
  HistoryFile file = history_of(trace, target.vocabulary());
  if (target.replicas().has_server && branches_of(file.history) > 1) {
    throw error_at(file.name, 0, "the trace merges between peers, and the subject has a server");
  }
  trace = {};  // the replay needs its memory
  return run_history(call, target, std::move(file), run);
}

Result run_content(const Invocation& call, const std::string& path, std::string bytes, Run run) {
  if (call.bytes && is_history_name(path)) throw error_at(path, 0, "this is a history file, so leave out --bytes");
  if (!call.bytes && is_trace(path, bytes)) {
    return run_trace(call, read_trace(source_name(path), std::move(bytes)), run);
  }
  if (call.bytes || is_fuzzer_input(path, bytes, call.catalogue)) {
    return run_fuzzer_input(call, source_name(path), bytes, run);
  }
  const Source source = decode(source_name(path), std::move(bytes));
  const Target target = target_for(call, source, parse_headers(source));
  return run_history(call, target, parse_history(source, target.vocabulary()), run);
}

Result run_file(const Invocation& call, const std::string& path, Run run) {
  const std::string bytes = read_bytes(path);
  return until_values_are_expected([&] { return run_content(call, path, bytes, run); });
}

std::vector<std::string> files_to_replay(const Invocation& call) {
  std::vector<std::string> files;
  for (const std::string& path : call.files) {
    const std::vector<std::string> found = files_named_by(call, path);
    if (found.empty()) {
      throw error_at(path, 0,
                     call.bytes ? "the folder has no file"
                                : "the folder has no *.history file; for a fuzzer's corpus, add --bytes");
    }
    files.insert(files.end(), found.begin(), found.end());
  }
  return files;
}

std::string nothing_to_shrink(const Invocation& call) {
  return std::string("There is nothing to shrink.\n") +
         (call.adapter ? ""
                       : "If a sanitizer stopped at this input, only a build with that sanitizer sees the fault: build "
                         "this command with\nthe fuzzer's flags, such as -fsanitize=address,undefined.\n");
}

/// Bad input outranks a failure, which outranks an inconclusive run.
int severity(int status) { return status == kExitInconclusive ? 1 : status * 2; }

}  // namespace

int run_replay(const Invocation& call) {
  // A mistyped option is wrong once, not for every file.
  if (!call.subject.empty()) (void)call.catalogue.target(call.catalogue.entry(call.subject), call.spec);

  std::optional<int> worst;
  std::optional<Result> shown;
  JsonObject summary;
  Value::Array results;
  std::vector<TestCase> cases;
  for (const std::string& path : files_to_replay(call)) {
    std::optional<Result> result;
    TestCase& tried = cases.emplace_back(TestCase{path, std::nullopt});
    int status = kExitBadInput;
    try {
      tried.report = (result = run_file(call, path, replay))->report;
      status = exit_status(tried.report->verdict);
      if (!call.json) call.out << tried.report->text << std::flush;
    } catch (const Unusable&) {
      throw;  // it would be the same for every file
    } catch (const Error& error) {
      call.err << (tried.error = error.what()) << '\n';
    }
    JsonObject json = tried.report ? json_of(call, *result) : JsonObject().add("error", tried.error);
    results.push_back(json.add("file", path).value());
    if (!worst || severity(status) > severity(*worst)) {
      worst = status;
      summary = json;
    }
    if (result && (!shown || severity(status) > severity(exit_status(shown->report.verdict)))) {
      shown = std::move(result);
    }
  }
  if (call.json) call.out << summary.add("files", results).value().json() << '\n';
  return save_pages(call, shown ? &*shown : nullptr, cases) ? worst.value_or(kExitBadInput) : kExitBadInput;
}

int run_shrink(const Invocation& call) {
  const Result result =
      run_file(call, call.files.front(),
               [](const Target& target, const HistoryFile& file, Model model, const ShowProgress& show) {
                 return replay_and_shrink(target, file, model, nullptr, show);
               });
  const Report& report = result.report;
  if (call.json) {
    call.out << json_of(call, result).value().json() << '\n';
  } else {
    // Only the history goes to stdout, so that it can be redirected into a file.
    call.err << report.text << (report.holds() ? nothing_to_shrink(call) : "\n") << std::flush;
    if (report.failure) call.out << report.failure->history;
  }
  return finish(call, result);
}

int run_expect(const Invocation& call) {
  const Source source = read_source(call.files.front());
  const Specification* spec = spec_for(call, source);
  if (spec == nullptr) throw error_at(source.name, 0, "there is no specification to take the answers from");

  const Expectation expectation = expect(*spec, source, replicas_for(call, source));
  for (const std::string& correction : expectation.corrections) call.err << correction << '\n';
  const JsonObject json =
      JsonObject().add("spec", spec->name).add("history", expectation.text).add("corrections", expectation.corrections);
  call.out << (call.json ? json.value().json() + '\n' : expectation.text);
  return save(call, expectation.text) ? kExitHolds : kExitBadInput;
}

}  // namespace mrdt::detail
