#pragma once

#include <string>
#include <utility>

#include "mrdt/detail/report/certificate.hpp"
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

/// The model's name, or null.
Value json_of(std::optional<Model> model);
Value json_of(Scope scope);
/// With `evidence`, each stage also says what it reached.
Value json_of(const std::vector<Stage>& stages, const Evidence* evidence = nullptr);
JsonObject json_of(Report report);

/// Reads what `Report::json` wrote. Throws `Error`, which names the member that is missing or wrong.
Report report_from(const Value& value);
/// The same, but the report must have a certificate that agrees with its verdict.
Report certified_report_from(const Value& value);

}  // namespace mrdt::detail
