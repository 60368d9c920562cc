#pragma once

#include <iosfwd>

#include "mrdt/detail/binding/catalogue.hpp"

namespace mrdt::detail {

/// The whole command line. Gives the exit status.
int run_command(const Catalogue& catalogue, int argc, const char* const* argv, std::ostream& out, std::ostream& err);

/// The same on the standard streams.
int command_main(Catalogue (*make_catalogue)(), int argc, const char* const* argv);

}  // namespace mrdt::detail
