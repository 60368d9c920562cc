#pragma once

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "mrdt/detail/adapter.hpp"
#include "mrdt/detail/binding/catalogue.hpp"
#include "mrdt/detail/check/seed.hpp"
#include "mrdt/detail/check/verdicts.hpp"
#include "mrdt/report.hpp"
#include "mrdt/settings.hpp"

namespace mrdt::detail {

inline constexpr int kExitHolds = 0;
inline constexpr int kExitFails = 1;
inline constexpr int kExitBadInput = 2;
inline constexpr int kExitInconclusive = 3;

/// A parsed command line, and where its results go.
struct Invocation {
  const Catalogue& catalogue;
  std::ostream& out;
  std::ostream& err;
  std::string program;

  std::string subject = {};
  std::string spec = {};
  std::vector<std::string> files = {};
  Settings settings = {};
  SeedWish seed_wish = SeedWish::none;
  /// For the report of a search.
  Notes notes = {};
  Shard shard = {};
  std::optional<std::string> save = std::nullopt;
  bool json = false;
  bool bytes = false;
  bool plans_only = false;
  std::optional<std::string> exec = std::nullopt;
  std::optional<std::string> connect = std::nullopt;
  bool removes_socket = false;
  std::optional<std::string> adapter_name = std::nullopt;
  std::optional<std::string> html = std::nullopt;
  std::optional<std::string> dot = std::nullopt;
  std::optional<std::string> junit = std::nullopt;
  std::string folder = {};
  /// Of `--exec` or `--connect`, once the command line is read.
  std::unique_ptr<Adapter> adapter = nullptr;
  /// `--time` counts from here.
  Clock::time_point start = Clock::now();

  [[nodiscard]] TimeBudget budget() const { return {start, settings.seconds}; }
  /// An author's own type may crash or hang, and so runs in a child process.
  [[nodiscard]] bool isolates() const { return catalogue.is_authors && adapter == nullptr; }
};

/// The specification for an adapter: that of `--spec`, or else the one that a file names, or else the only one.
const Specification* adapter_spec(const Invocation& call, const std::string& named = "");
/// The same choice, for the names that need no `Specification`.
Target with_own_rule(Target target, const Invocation& call, const std::string& named = "");

/// Each gives the exit status, or throws `Error`.
int run_list(const Invocation& call);
int run_survey(const Invocation& call);
int run_check(const Invocation& call);
int run_combine(const Invocation& call);
int run_replay(const Invocation& call);
int run_shrink(const Invocation& call);
int run_expect(const Invocation& call);
int run_vectors(const Invocation& call);

}  // namespace mrdt::detail
