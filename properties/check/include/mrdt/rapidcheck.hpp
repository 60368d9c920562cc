#pragma once

// Histories as RapidCheck values. Link `mrdt::rapidcheck`.

#include <rapidcheck.h>

#include <cstddef>
#include <ostream>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "mrdt/detail/binding/describe.hpp"
#include "mrdt/detail/generate/generator.hpp"
#include "mrdt/detail/history/history_file.hpp"

namespace mrdt {
namespace detail {

rc::Gen<History> histories(const Vocabulary& vocabulary, const Bounds& bounds);

}  // namespace detail

namespace gen {

/// The domain of a field whose values come from the `rc::Gen` that `Make` returns, and shrink as it says.
/// `rc::Arbitrary<T>` is such a domain by itself.
template <auto Make>
struct From {
  static auto arbitrary() { return Make(); }
};

struct Options {
  Model model = Model::criss_cross;
  /// The most steps, at RapidCheck's nominal size of 100.
  std::size_t steps = detail::kDefaultSteps;
  std::size_t branches = detail::kDefaultBranches;
  /// Whether the model is meant on a store that fast-forwards.
  bool fast_forward = false;
  /// No `Fresh` argument repeats.
  bool distinct_values = false;
};

/// Branches are named by their replica numbers, as in `Store`.
struct Fork {
  Replica branch;
  Replica source;
};

struct Merge {
  Replica into;
  Replica from;
};

template <class Operation>
struct Update {
  Replica branch;
  Operation operation;
};

template <class Signature, class UpdateList = typename Signature::Updates>
class History;

template <class Signature>
rc::Gen<History<Signature>> history(const Options& options = {});

template <class Signature, class... U>
class History<Signature, Updates<U...>> {
 public:
  using Step = std::variant<Fork, Merge, Update<U>...>;

  [[nodiscard]] std::vector<Step> steps() const {
    std::vector<Step> all;
    for (const detail::Step& step : file_.history) {
      switch (step.kind) {
        case detail::Step::Kind::fork:
          all.emplace_back(Fork{step.branch, step.source});
          break;
        case detail::Step::Kind::merge:
          all.emplace_back(Merge{step.branch, step.source});
          break;
        case detail::Step::Kind::update:
          (add_if<U>(step, all), ...);
          break;
        case detail::Step::Kind::upkeep:  // a signature declares none of these three
        case detail::Step::Kind::exchange:
        case detail::Step::Kind::receive:
        case detail::Step::Kind::query:
          break;
      }
    }
    return all;
  }

  /// As a history file, which `mrdt::replay` takes.
  [[nodiscard]] std::string text() const { return detail::history_text(file_); }

  friend std::ostream& operator<<(std::ostream& stream, const History& history) { return stream << history.text(); }

 private:
  friend rc::Gen<History> history<Signature>(const Options& options);

  explicit History(detail::HistoryFile file) : file_(std::move(file)) {}

  template <class Operation>
  static void add_if(const detail::Step& step, std::vector<Step>& all) {
    if (step.call->shape->type != oracle::detail::tag_of<Operation>()) return;
    all.emplace_back(Update<Operation>{step.branch, detail::typed<Operation>(*step.call)});
  }

  detail::HistoryFile file_;
};

/// The histories that `mrdt::check` draws, with shrinks that stay within the options. Throws `Error` on bad options.
template <class Signature>
rc::Gen<History<Signature>> history(const Options& options) {
  const detail::Bounds bounds{options.model, options.steps, options.branches, options.fast_forward,
                              options.distinct_values};
  return rc::gen::map(detail::histories(detail::vocabulary_of<Signature>(), bounds),
                      [bounds](const detail::History& steps) {
                        return History<Signature>({.headers = {.fast_forward = bounds.fast_forward}, .history = steps});
                      });
}

}  // namespace gen
}  // namespace mrdt
