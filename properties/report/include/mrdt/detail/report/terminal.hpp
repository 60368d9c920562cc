#pragma once

// Fitting a report to the terminal. The texts must be printable already.

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mrdt::detail {

/// From the variable `COLUMNS`, or else from the terminal. Nothing if the output goes elsewhere.
std::optional<std::size_t> terminal_width();
/// The most columns that a row of a table may take: those of the terminal, or 120.
std::size_t row_width();

/// East Asian letters and emoji take two.
std::size_t columns_of(std::string_view text);
/// Keeps the start and the end of a text that is too wide, with `...` between them.
std::string shortened(std::string_view text, std::size_t columns);
/// Breaks one line into several, at spaces where it can.
std::vector<std::string> broken_up(std::string_view line, std::size_t columns);
/// Breaks up the lines that are wider than the terminal. Output that goes elsewhere keeps its sentences whole.
std::string wrapped_for_terminal(const std::string& text);

}  // namespace mrdt::detail
