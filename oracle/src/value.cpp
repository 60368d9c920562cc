#include "mrdt/value.hpp"

namespace mrdt {
namespace {

using detail::Annotated;

template <class T>
int order(const T& left, const T& right) {
  return static_cast<int>(right < left) - static_cast<int>(left < right);
}

const Annotated& annotation_or_none(const Value& value) {
  static const Annotated none;
  const Annotated* annotated = Annotated::of(value);
  return annotated == nullptr ? none : *annotated;
}

const Value& plain(const Value& value) {
  const Annotated* annotated = Annotated::of(value);
  return annotated == nullptr ? value : annotated->plain;
}

unsigned json_kind(const Value& value) {
  if (value.is_null()) return detail::kJsonNull;
  if (value.get_if<bool>() != nullptr) return detail::kJsonBoolean;
  if (const auto* text = value.get_if<std::string>()) {
    return *text == "NaN" || *text == "Infinity" || *text == "-Infinity" ? detail::kJsonNonFinite : detail::kJsonText;
  }
  if (value.get_if<Value::Array>() != nullptr || value.get_if<Value::Object>() != nullptr) {
    return detail::kJsonCollection;
  }
  const auto* real = value.get_if<double>();
  constexpr double kLargestFraction = 0x1p52;
  return real != nullptr && std::max(*real, -*real) < kLargestFraction ? detail::kJsonFraction : detail::kJsonInteger;
}

/// Two enumerations may number the same names differently. One number then does not make two answers equal.
bool names_differ(const Annotated& one, const Annotated& other) {
  const auto* number = one.plain.get_if<std::int64_t>();
  if (one.enumerators == nullptr || other.enumerators == nullptr || one.enumerators == other.enumerators ||
      number == nullptr) {
    return false;
  }
  const auto is_elsewhere_in = [&](const Annotated& named, const Annotated& side) {
    const std::string name = name_of_number(*named.enumerators, *number);
    return name != name_of_number(*side.enumerators, *number) &&
           std::any_of(side.enumerators->begin(), side.enumerators->end(),
                       [&](const auto& each) { return each.name == name; });
  };
  return is_elsewhere_in(one, other) || is_elsewhere_in(other, one);
}

std::string choice_name(const Annotated& annotated) {
  return annotated.choice.needs_name() ? annotated.choice.name() : "";
}

}  // namespace

Annotated Annotated::unpack(Value value) {
  const Annotated* known = of(value);
  return known == nullptr ? Annotated{std::move(value)} : *known;
}

Value Annotated::pack() && { return Value::holding<Value::Annotation>(std::make_shared<Annotated>(std::move(*this))); }

Value Annotated::with_choice(Value value, const Choice& choice) {
  const unsigned kind = json_kind(value);
  bool is_needed = choice.among.size() == 1;
  for (std::size_t other = 0; other < choice.among.size(); ++other) {
    is_needed |= other != choice.held && (choice.among[other].kinds & kind) != 0;
  }
  if (!is_needed) return value;
  Annotated annotated = unpack(std::move(value));
  annotated.choice = choice;
  return std::move(annotated).pack();
}

void Annotated::sort_elements(Value& value) {
  const auto* elements = value.get_if<Value::Array>();
  const auto is_not_before = [](const Value& left, const Value& right) { return !(left < right); };
  if (elements == nullptr || std::adjacent_find(elements->begin(), elements->end(), is_not_before) == elements->end()) {
    return;
  }
  const bool was_annotated = of(value) != nullptr;
  Annotated annotated = unpack(std::move(value));
  auto& sorted = std::get<Value::Array>(annotated.plain.data_);
  std::sort(sorted.begin(), sorted.end());
  annotated.has_ties = std::adjacent_find(sorted.begin(), sorted.end(), [&](const Value& left, const Value& right) {
                         return is_not_before(left, right) && left != right;
                       }) != sorted.end();
  value = was_annotated || annotated.has_ties ? std::move(annotated).pack() : std::move(annotated.plain);
}

void Value::sort() {
  Annotated::sort_elements(*this);
  // The container's own `==` may depend on the order.
  if (annotation_or_none(*this).original.copy == nullptr || get_if<Array>() == nullptr) return;
  Annotated annotated = Annotated::unpack(*this);
  annotated.original = {};
  *this = std::move(annotated).pack();
}

Value Value::object_of(Value pairs) {
  Annotated annotated = Annotated::unpack(std::move(pairs));
  auto& members = std::get<Array>(annotated.plain.data_);
  const auto key = [](const Value& pair) -> const std::string& {
    return *pair.get_if<Array>()->front().get_if<std::string>();
  };
  // Stable, since the order of a multimap's equal keys is part of its value.
  std::stable_sort(members.begin(), members.end(),
                   [&](const Value& left, const Value& right) { return key(left) < key(right); });
  Object object;
  for (Value& pair : members) {
    object.keys.push_back(key(pair));
    auto* parts = std::get_if<Array>(&pair.data_);
    if (parts == nullptr) object.values.push_back(pair.get_if<Array>()->back());
    if (parts != nullptr) object.values.push_back(std::move(parts->back()));
  }
  return holding(std::move(object));
}

bool Value::equals(const Value& other) const {
  if (Annotated::of(*this) != nullptr || Annotated::of(other) != nullptr) {
    const Annotated& ours = annotation_or_none(*this);
    const Annotated& theirs = annotation_or_none(other);
    if (ours.digits != theirs.digits || contradict(ours.choice, theirs.choice) || names_differ(ours, theirs)) {
      return false;
    }
    const auto* left = get_if<Array>();
    const auto* right = other.get_if<Array>();
    const bool are_alike = ours.has_ties && theirs.has_ties
                               ? std::is_permutation(left->begin(), left->end(), right->begin(), right->end())
                               : plain(*this) == plain(other);
    return are_alike && !contradict(ours.original, theirs.original);
  }
  if (data_.index() != other.data_.index()) return false;
  return std::visit(
      [&]<class T>(const T& left) {
        const T& right = std::get<T>(other.data_);
        if constexpr (std::same_as<T, Object>) {
          return left.keys == right.keys && left.values == right.values;
        } else {
          return left == right;
        }
      },
      data_);
}

// Choices only break ties, so that an array sorts the same way whether or not its elements carry them.
bool Value::operator<(const Value& other) const {
  const int difference = compare(other, false);
  return (difference != 0 ? difference : compare(other, true)) < 0;
}

int Value::compare(const Value& other, bool by_choice) const {
  if (Annotated::of(*this) != nullptr || Annotated::of(other) != nullptr) {
    if (const int difference = plain(*this).compare(plain(other), by_choice); difference != 0) return difference;
    const Annotated& ours = annotation_or_none(*this);
    const Annotated& theirs = annotation_or_none(other);
    return by_choice ? order(choice_name(ours), choice_name(theirs)) : order(ours.digits, theirs.digits);
  }
  if (data_.index() != other.data_.index()) return order(data_.index(), other.data_.index());
  const auto compare_arrays = [by_choice](const Array& left, const Array& right) {
    for (std::size_t i = 0; i < left.size() && i < right.size(); ++i) {
      if (const int difference = left[i].compare(right[i], by_choice); difference != 0) return difference;
    }
    return order(left.size(), right.size());
  };
  return std::visit(
      [&]<class T>(const T& left) {
        const T& right = std::get<T>(other.data_);
        if constexpr (std::same_as<T, Array>) {
          return compare_arrays(left, right);
        } else if constexpr (std::same_as<T, Object>) {
          return left.keys == right.keys ? compare_arrays(left.values, right.values) : order(left.keys, right.keys);
        } else if constexpr (std::same_as<T, std::string>) {
          return left.compare(right);
        } else {
          return order(left, right);
        }
      },
      data_);
}

}  // namespace mrdt
