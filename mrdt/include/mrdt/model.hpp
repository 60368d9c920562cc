#pragma once

#include <array>
#include <string_view>

namespace mrdt {

/// The merges that a store allows. Each model contains the ones before it.
enum class Model {
  nested,       ///< One lowest common ancestor, whose events every other event of both sides sees.
  single_base,  ///< One lowest common ancestor.
  criss_cross,  ///< Any merge, as in Git and Irmin.
};

inline constexpr std::array kModels{Model::nested, Model::single_base, Model::criss_cross};

constexpr std::string_view name(Model model) {
  if (model == Model::nested) return "nested";
  return model == Model::single_base ? "single-base" : "criss-cross";
}

}  // namespace mrdt
