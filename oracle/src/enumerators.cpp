#include "mrdt/detail/enumerators.hpp"

#include <cctype>
#include <string_view>

namespace mrdt::detail {

// A signature ends in `Colour::red]` for a number with a name, and in `(Colour)5]` for one without.
Enumerators enumerators_in(std::initializer_list<const char*> signatures) {
  Enumerators named;
  std::int64_t number = kFirstNamedNumber;
  for (std::string_view signature : signatures) {
    signature = signature.substr(0, signature.rfind(']'));
    const std::string_view name = signature.substr(signature.find_last_of(" :)-") + 1);
    if (!name.empty() && std::isdigit(static_cast<unsigned char>(name[0])) == 0) {
      named.push_back({number, std::string(name)});
    }
    ++number;
  }
  return named;
}

std::string name_of_number(const Enumerators& enumerators, std::int64_t number) {
  for (const Enumerator& enumerator : enumerators) {
    if (enumerator.number == number) return enumerator.name;
  }
  return "";
}

}  // namespace mrdt::detail
