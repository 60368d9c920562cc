#include "mrdt/detail/history/compound_domains.hpp"

#include <algorithm>
#include <utility>

namespace mrdt::detail {
namespace {

using Values = std::vector<Value>;

Domain::Traits traits_of_parts(std::uint64_t kind, const std::vector<DomainPtr>& parts, bool is_path) {
  for (const DomainPtr& part : parts) {
    kind = mix(mix(kind, static_cast<std::uint64_t>(part->traits.type)),
               static_cast<std::uint64_t>(part->traits.range.lowest ^ part->traits.range.highest));
  }
  return {.type = Domain::Type::json, .range = {static_cast<std::int64_t>(kind), 0}, .is_path = is_path};
}

/// A value as its form and its parts. The form is a list's size, or the number of an alternative.
struct Pieces {
  std::size_t form = 0;
  Values parts = {};
};

/// What lists, records, optionals and variants share. Each only says how its values come apart and go together.
class CompoundDomain : public Domain {
 public:
  /// A search draws the forms from `first_form` to `last_form`.
  CompoundDomain(std::uint64_t kind, std::vector<DomainPtr> parts, std::size_t first_form, std::size_t last_form,
                 bool is_path = false)
      : Domain(traits_of_parts(kind, parts, is_path)),
        parts_(std::move(parts)),
        first_form_(first_form),
        forms_(last_form - first_form + 1) {}

  [[nodiscard]] std::span<const DomainPtr> parts() const override { return parts_; }

  [[nodiscard]] bool contains(const Value& value) const override {
    const std::optional<Pieces> pieces = split(value);
    for (std::size_t i = 0; pieces && i < pieces->parts.size(); ++i) {
      if (!part(pieces->form, i).contains(pieces->parts[i])) return false;
    }
    return pieces.has_value();
  }

  [[nodiscard]] bool may_draw(const Value& value) const override {
    const std::optional<Pieces> pieces = split(value);
    for (std::size_t i = 0; pieces && i < pieces->parts.size(); ++i) {
      if (!part(pieces->form, i).may_draw(pieces->parts[i])) return false;
    }
    return pieces.has_value();
  }

  /// Goes through the forms, and then through them again with the next values in each part.
  [[nodiscard]] Value simple(std::uint64_t ordinal) const override {
    const std::size_t form = first_form_ + ordinal % forms_;
    // The bits of the round are dealt out to the parts, the last part first.
    std::vector<std::uint64_t> ordinals(part_count(form));
    for (std::size_t bit = 0; bit < 64 && !ordinals.empty() && ordinal / forms_ >> bit != 0; ++bit) {
      ordinals[ordinals.size() - 1 - bit % ordinals.size()] |= (ordinal / forms_ >> bit & 1U) << bit / ordinals.size();
    }
    return made(form, [&](std::size_t i) { return part(form, i).simple(ordinals[i] + spread(i)); });
  }
  Value extreme(Random& random) const override {
    return *assemble(random, [&](const Domain& domain) { return domain.extreme(random); });
  }
  std::optional<Value> assemble(Random& random, const std::function<Value(const Domain&)>& draw_part) const override {
    const std::size_t form = first_form_ + random.below(random.percent(25) ? forms_ : usual_forms());
    return made(form, [&](std::size_t i) { return draw_part(part(form, i)); });
  }

  std::optional<Value> fit(const Value& value, Offers& offers) const override {
    std::optional<Pieces> pieces = split(value);
    for (std::size_t i = 0; pieces && i < pieces->parts.size(); ++i) {
      std::optional<Value> fitted = part(pieces->form, i).fit(pieces->parts[i], offers);
      if (!fitted) return std::nullopt;
      pieces->parts[i] = std::move(*fitted);
    }
    return pieces ? join(std::move(*pieces)) : value;
  }

  [[nodiscard]] oracle::detail::SameArguments same_as(const Value& value, const AskTwoStates& ask) const override {
    const std::optional<Pieces> pieces = split(value);
    if (!pieces) return std::vector{value};
    const auto domain_of = [&](std::size_t index) -> const Domain& { return part(pieces->form, index); };
    auto choices = same_parts(pieces->parts, domain_of, ask);
    if (!choices) return std::nullopt;
    Values values;
    for (Values& parts : *choices) values.push_back(join({pieces->form, std::move(parts)}));
    return values;
  }

  [[nodiscard]] std::uint64_t complexity(const Value& value) const override {
    constexpr std::uint64_t kMostOfOnePart = std::uint64_t{1} << 40U;
    const std::optional<Pieces> pieces = split(value);
    if (!pieces) return kMostOfOnePart * kMostListElements;
    std::uint64_t sum = pieces->form;
    for (std::size_t i = 0; i < pieces->parts.size(); ++i) {
      sum += 1 + std::min(part(pieces->form, i).complexity(pieces->parts[i]), kMostOfOnePart);
    }
    return sum;
  }

  /// One byte for the form, and then each part after its length in two bytes.
  [[nodiscard]] Value decode(std::string_view bytes) const override {
    const auto take = [&](std::size_t count) {
      return std::exchange(bytes, bytes.substr(std::min(count, bytes.size()))).substr(0, count);
    };
    const auto take_byte = [&] { return bytes.empty() ? std::size_t{0} : static_cast<unsigned char>(take(1)[0]); };
    const std::size_t form = first_form_ + take_byte() % encoded_forms();
    return made(form, [&](std::size_t i) {
      const std::size_t low = take_byte();
      return part(form, i).decode(take(low + 256 * take_byte()));
    });
  }
  [[nodiscard]] std::optional<std::string> encode(const Value& value, std::uint64_t choices) const override {
    const Pieces pieces = split(value).value();
    std::string bytes(1, static_cast<char>(pieces.form - first_form_));
    for (std::size_t i = 0; i < pieces.parts.size(); ++i) {
      const std::optional<std::string> of_part = part(pieces.form, i).encode(pieces.parts[i], choices);
      if (!of_part) return std::nullopt;
      bytes.append({static_cast<char>(of_part->size()), static_cast<char>(of_part->size() >> 8U)}).append(*of_part);
    }
    return bytes;
  }

 protected:
  /// Nothing if the value does not have this domain's build.
  [[nodiscard]] virtual std::optional<Pieces> split(const Value& value) const = 0;
  [[nodiscard]] virtual Value join(Pieces pieces) const = 0;
  [[nodiscard]] virtual std::size_t part_count(std::size_t form) const = 0;
  [[nodiscard]] virtual const Domain& part(std::size_t form, std::size_t index) const = 0;
  /// Makes the parts of a simple value differ from each other.
  [[nodiscard]] virtual std::size_t spread(std::size_t /*index*/) const { return 0; }
  [[nodiscard]] virtual std::size_t usual_forms() const { return forms_; }
  [[nodiscard]] virtual std::size_t encoded_forms() const { return forms_; }

  void add_shrinks(const Value& value, Values& candidates) const override {
    const Pieces pieces = split(value).value();
    for (std::size_t i = 0; i < pieces.parts.size(); ++i) {
      for (Value& simpler : part(pieces.form, i).simpler_than(pieces.parts[i])) {
        Pieces changed = pieces;
        changed.parts[i] = std::move(simpler);
        candidates.push_back(join(std::move(changed)));
      }
    }
  }

 private:
  template <class MakePart>
  [[nodiscard]] Value made(std::size_t form, MakePart make_part) const {
    Pieces pieces{form};
    for (std::size_t i = 0; i < part_count(form); ++i) pieces.parts.push_back(make_part(i));
    return join(std::move(pieces));
  }

  std::vector<DomainPtr> parts_;
  std::size_t first_form_;
  std::size_t forms_;
};

class ListDomain final : public CompoundDomain {
 public:
  ListDomain(DomainPtr element, const ListForm& form)
      : CompoundDomain(static_cast<std::uint64_t>(form.kind) | form.smallest << 8U | form.largest << 16U,
                       {std::move(element)}, form.smallest, form.largest, form.is_path),
        form_(form) {}

  /// A set or a map loses the elements that repeat, so it may be smaller than it was drawn.
  [[nodiscard]] bool may_draw(const Value& value) const override {
    const std::optional<Pieces> pieces = split(value);
    const std::size_t smallest = form_.kind == ListForm::Kind::sequence ? form_.smallest : 0;
    return pieces && pieces->form >= smallest && pieces->form <= form_.largest && CompoundDomain::may_draw(value);
  }
  [[nodiscard]] std::string description() const override {
    if (form_.kind == ListForm::Kind::object) return "an object, each member " + parts()[0]->parts()[1]->description();
    return "an array, each element " + parts()[0]->description();
  }

 private:
  [[nodiscard]] std::optional<Pieces> split(const Value& value) const override {
    const auto* array = value.get_if<Value::Array>();
    const auto* object = value.get_if<Value::Object>();
    if (form_.kind != ListForm::Kind::object) {
      return array == nullptr ? std::nullopt : std::optional(Pieces{array->size(), *array});
    }
    if (object == nullptr) return std::nullopt;
    Pieces pieces{object->keys.size()};
    for (std::size_t i = 0; i < pieces.form; ++i) {
      pieces.parts.push_back(Value::of(Values{Value::of(object->keys[i]), object->values[i]}));
    }
    return pieces;
  }

  [[nodiscard]] Value join(Pieces pieces) const override {
    Values& elements = pieces.parts;
    if (form_.kind == ListForm::Kind::sequence) return Value::of(std::move(elements));
    const auto key = [&](const Value& element) -> const Value& {
      return form_.kind == ListForm::Kind::set ? element : element.get_if<Value::Array>()->front();
    };
    std::stable_sort(elements.begin(), elements.end(),
                     [&](const Value& one, const Value& other) { return key(one) < key(other); });
    elements.erase(std::unique(elements.begin(), elements.end(),
                               [&](const Value& one, const Value& other) { return key(one) == key(other); }),
                   elements.end());
    if (form_.kind != ListForm::Kind::object) return Value::of(std::move(elements));
    Value::Object object;
    for (const Value& pair : elements) {
      const Value& name = key(pair);
      object.keys.push_back(name.get_if<std::string>() != nullptr ? *name.get_if<std::string>() : name.json());
      object.values.push_back(pair.get_if<Value::Array>()->back());
    }
    return Value::of(std::move(object));
  }

  [[nodiscard]] std::size_t part_count(std::size_t form) const override { return form; }
  [[nodiscard]] const Domain& part(std::size_t /*form*/, std::size_t /*index*/) const override { return *parts()[0]; }
  /// The bits of a pair's ordinal go to its value first, so the keys of a map are two apart.
  [[nodiscard]] std::size_t spread(std::size_t index) const override {
    return form_.kind <= ListForm::Kind::set ? index : 2 * index;
  }
  [[nodiscard]] std::size_t usual_forms() const override {
    return std::min<std::size_t>(form_.largest - form_.smallest + 1, 3);
  }
  [[nodiscard]] std::size_t encoded_forms() const override { return 32; }

  void add_shrinks(const Value& value, Values& candidates) const override {
    const Pieces pieces = split(value).value();
    const auto add_without = [&](std::size_t first, std::size_t last) {
      Pieces shorter = pieces;
      shorter.parts.erase(shorter.parts.begin() + static_cast<std::ptrdiff_t>(first),
                          shorter.parts.begin() + static_cast<std::ptrdiff_t>(last));
      candidates.push_back(join(std::move(shorter)));
    };
    // Each candidate is a copy, so one for each element of a long list would take quadratic memory. Such a list loses
    // a half, a quarter and so on, from either end.
    if (pieces.form > kMostListElements) {
      for (std::size_t count = pieces.form / 2; count > 0; count /= 2) {
        if (pieces.form - count < form_.smallest) continue;
        add_without(pieces.form - count, pieces.form);
        add_without(0, count);
      }
      return;
    }
    for (std::size_t i = 0; pieces.form > form_.smallest && i < pieces.form; ++i) add_without(i, i + 1);
    CompoundDomain::add_shrinks(value, candidates);
  }

  ListForm form_;
};

std::uint64_t hash_of(const std::vector<std::string>& names, std::uint64_t hash) {
  for (const std::string& name : names) hash = mix(hash, std::hash<std::string>{}(name));
  return hash;
}

/// `names` must be sorted, as the keys of an object are.
class RecordDomain final : public CompoundDomain {
 public:
  RecordDomain(std::vector<DomainPtr> fields, std::vector<std::string> names)
      : CompoundDomain(hash_of(names, 10), std::move(fields), 0, 0), names_(std::move(names)) {}

  [[nodiscard]] std::string description() const override {
    std::string text;
    for (std::size_t i = 0; i < parts().size(); ++i) {
      text.append(i == 0 ? "" : "; ").append(names_.empty() ? "" : names_[i] + ": ").append(parts()[i]->description());
    }
    return names_.empty() ? '[' + text + ']' : '{' + text + '}';
  }

 private:
  [[nodiscard]] std::optional<Pieces> split(const Value& value) const override {
    const auto* array = value.get_if<Value::Array>();
    const auto* object = value.get_if<Value::Object>();
    if (names_.empty() && array != nullptr && array->size() == parts().size()) return Pieces{0, *array};
    if (!names_.empty() && object != nullptr && object->keys == names_) return Pieces{0, object->values};
    return std::nullopt;
  }
  [[nodiscard]] Value join(Pieces pieces) const override {
    return names_.empty() ? Value::of(std::move(pieces.parts))
                          : Value::of(Value::Object{names_, std::move(pieces.parts)});
  }
  [[nodiscard]] std::size_t part_count(std::size_t /*form*/) const override { return parts().size(); }
  [[nodiscard]] const Domain& part(std::size_t /*form*/, std::size_t index) const override { return *parts()[index]; }

  std::vector<std::string> names_;
};

class OptionalDomain final : public CompoundDomain {
 public:
  explicit OptionalDomain(DomainPtr value) : CompoundDomain(11, {std::move(value)}, 0, 1) {}

  [[nodiscard]] std::string description() const override { return "null or " + parts()[0]->description(); }

 private:
  [[nodiscard]] std::optional<Pieces> split(const Value& value) const override {
    return value.is_null() ? Pieces{} : Pieces{1, {value}};
  }
  [[nodiscard]] Value join(Pieces pieces) const override {
    return pieces.form == 0 ? Value{} : std::move(pieces.parts[0]);
  }
  [[nodiscard]] std::size_t part_count(std::size_t form) const override { return form; }
  [[nodiscard]] const Domain& part(std::size_t /*form*/, std::size_t /*index*/) const override { return *parts()[0]; }
};

class VariantDomain final : public CompoundDomain {
 public:
  VariantDomain(std::vector<DomainPtr> alternatives, std::vector<std::string> names)
      : CompoundDomain(hash_of(names, 12), std::move(alternatives), 0, names.size() - 1), names_(std::move(names)) {}

  [[nodiscard]] std::string description() const override {
    std::string text;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      text.append(i == 0 ? "{\"" : " or {\"").append(names_[i]).append("\": ").append(parts()[i]->description()) += '}';
    }
    return text;
  }

 private:
  [[nodiscard]] std::optional<Pieces> split(const Value& value) const override {
    const auto* object = value.get_if<Value::Object>();
    if (object == nullptr || object->keys.size() != 1) return std::nullopt;
    const auto form =
        static_cast<std::size_t>(std::find(names_.begin(), names_.end(), object->keys[0]) - names_.begin());
    return form == names_.size() ? std::nullopt : std::optional(Pieces{form, object->values});
  }
  [[nodiscard]] Value join(Pieces pieces) const override {
    return Value::of(Value::Object{{names_[pieces.form]}, std::move(pieces.parts)});
  }
  [[nodiscard]] std::size_t part_count(std::size_t /*form*/) const override { return 1; }
  [[nodiscard]] const Domain& part(std::size_t form, std::size_t /*index*/) const override { return *parts()[form]; }

  void add_shrinks(const Value& value, Values& candidates) const override {
    for (std::size_t form = kFirstValuesTried; form < names_.size(); ++form) candidates.push_back(simple(form));
    CompoundDomain::add_shrinks(value, candidates);
  }

  std::vector<std::string> names_;
};

}  // namespace

DomainPtr list_domain(DomainPtr element, const ListForm& form) {
  return std::make_shared<ListDomain>(std::move(element), form);
}

DomainPtr record_domain(std::vector<DomainPtr> fields, std::vector<std::string> names) {
  return std::make_shared<RecordDomain>(std::move(fields), std::move(names));
}

DomainPtr optional_domain(DomainPtr value) { return std::make_shared<OptionalDomain>(std::move(value)); }

DomainPtr variant_domain(std::vector<DomainPtr> alternatives, std::vector<std::string> names) {
  return std::make_shared<VariantDomain>(std::move(alternatives), std::move(names));
}

}  // namespace mrdt::detail
