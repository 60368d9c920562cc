#pragma once

#include <string>
#include <utility>

#include "mrdt/report.hpp"
#include "mrdt/value.hpp"

namespace mrdt::detail {

/// A JSON object under construction, which keeps the order of its members.
class JsonObject {
 public:
  template <class T>
  JsonObject& add(std::string key, T&& value) {
    members_.keys.push_back(std::move(key));
    members_.values.push_back(Value::of(std::forward<T>(value)));
    return *this;
  }

  [[nodiscard]] Value value() const { return Value::of(members_); }

 private:
  Value::Object members_;
};

/// Its name, or null.
Value json_of(std::optional<Model> model);
JsonObject json_of(const Report& report);

}  // namespace mrdt::detail
