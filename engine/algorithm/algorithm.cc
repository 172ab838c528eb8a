#include "engine/algorithm/algorithm.h"

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "absl/strings/str_cat.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

std::vector<Algorithm>& Table() {
  static auto* const table = new std::vector<Algorithm>();
  return *table;
}

}  // namespace

bool Algorithm::Takes(std::string_view setting) const {
  return std::ranges::count(takes, setting) > 0;
}

std::span<const Algorithm> Algorithms() { return Table(); }

std::string AlgorithmNames(std::string_view taking) {
  std::string names;
  for (const Algorithm& each : Table()) {
    if (taking.empty() || each.Takes(taking))
      absl::StrAppend(&names, names.empty() ? "" : ", ", each.name);
  }
  return names;
}

absl::StatusOr<const Algorithm*> FindAlgorithm(std::string_view name) {
  const auto found = std::ranges::find(Table(), name, &Algorithm::name);
  if (found != Table().end()) return &*found;
  return Invalid(
      Message("unknown_algorithm", "unknown algorithm {algorithm}", Name{name})
          .WithRemedy("choose from {choices}", AlgorithmNames()));
}

const Algorithm& AlgorithmOf(const Settings& settings) {
  return *FindAlgorithm(settings.algorithm).value();
}

bool RegisterAlgorithm(Algorithm algorithm) {
  auto place = Table().begin();
  for (const Algorithm& each : Table()) {
    if (each.name == algorithm.name || each.number == algorithm.number) {
      std::fprintf(stderr,
                   "cannot register the algorithm %s (number %d): %s (number "
                   "%d) has the same name or number\n",
                   algorithm.name.c_str(), algorithm.number, each.name.c_str(),
                   each.number);
      std::abort();
    }
    if (each.number < algorithm.number) ++place;
  }
  Table().insert(place, std::move(algorithm));
  return true;
}

}  // namespace stablemate
