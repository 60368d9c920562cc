#pragma once

#include <stdexcept>
#include <string>
#include <vector>

#include "mrdt/detail/subjects.hpp"
#include "mrdt/report.hpp"

namespace mrdt::bench {

inline std::vector<void (*)()>& registrations() {
  static std::vector<void (*)()> all;
  return all;
}

/// For benchmarks that go through the catalogue. Before `main`, a subject's `replication` may not be initialised yet.
inline bool register_in_main(void (*register_benchmarks)()) {
  registrations().push_back(register_benchmarks);
  return true;
}

inline detail::Target target_named(const std::string& subject) {
  static const detail::Catalogue catalogue = detail::built_in_catalogue();
  return catalogue.target(catalogue.entry(subject));
}

/// A run that stopped early would make any figure look good.
inline void require_holds(const Report& report) {
  if (!report.holds()) throw std::logic_error(report.text);
}

}  // namespace mrdt::bench
