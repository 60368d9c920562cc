#pragma once

#include <string>

#include "mrdt/detail/certificate.hpp"

namespace mrdt::detail {

/// Gives the report the certificate, the verdicts that follow from it, and its text. The report must have its names,
/// and its failure if there is one.
void certify(Report& report, Certificate certificate);

/// For a check that holds: its first lines, and what it covered.
std::string summary_of(const Report& report);

}  // namespace mrdt::detail
