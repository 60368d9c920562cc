#pragma once

#include "mrdt/check.hpp"
#include "mrdt/detail/binding/catalogue.hpp"

/// Makes the program a fuzzer of one type, against a specification if one is given. Build it with `mrdt_add_fuzzer`.
///
///   MRDT_FUZZ_TARGET(MyFlag, mrdt::oracle::EnableWinsFlag);
///   MRDT_FUZZ_TARGET(MyFlag, mrdt::oracle::EnableWinsFlag).with({.model = mrdt::Model::nested});
#define MRDT_FUZZ_TARGET(...)                                                       \
  [[maybe_unused]] static const ::mrdt::detail::FuzzRegistration mrdt_fuzz_target = \
      ::mrdt::detail::FuzzDefinition([] { return ::mrdt::detail::catalogue_of(::mrdt::detail::bind<__VA_ARGS__>()); })

namespace mrdt {

/// These mean what they do in `Settings`. The fuzzing engine's own options bound the search.
struct FuzzSettings {
  Model model = Model::criss_cross;
  bool fast_forward = false;
  bool strict = false;
  bool linearizable = false;
};

namespace detail {

class FuzzDefinition {
 public:
  explicit FuzzDefinition(Catalogue (*make_catalogue)()) : make_catalogue_(make_catalogue) {}

  FuzzDefinition& with(FuzzSettings settings) {
    settings_ = settings;
    return *this;
  }

  [[nodiscard]] Catalogue catalogue() const { return make_catalogue_(); }
  [[nodiscard]] FuzzSettings settings() const { return settings_; }

 private:
  Catalogue (*make_catalogue_)();
  FuzzSettings settings_;
};

/// Defined beside the engine's entry points, so that using it links them.
struct FuzzRegistration {
  FuzzRegistration(const FuzzDefinition& definition);  // NOLINT(google-explicit-constructor): the macro assigns to it
};

}  // namespace detail
}  // namespace mrdt
