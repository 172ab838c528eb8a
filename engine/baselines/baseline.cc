#include "engine/baselines/baseline.h"

namespace stablemate {

std::span<const BaselineInfo> Baselines() {
  static const auto* const table = [] {
    const BaselineInfo::Parameter bonus = {"c", 1.5, 0, 1e6};
    const BaselineInfo::Parameter delay = {"delay", 0.1, 0, 1};
    return new std::vector<BaselineInfo>{
        {"etc", MakeEtc, {{"h", 50, 1, 1e9, /*whole=*/true}}},
        {"ucb", MakeUcb, {bonus}},
        {"thompson", MakeThompson},
        {"ca-ucb", MakeCaUcb, {bonus, delay}, /*decentralized=*/true},
        {"ca-ts", MakeCaTs, {delay}, /*decentralized=*/true},
        {"aogs",
         MakeAogs,
         {{"c", 6, 0, 1e6}, {"block", 2, 1, 100, /*whole=*/true}},
         /*decentralized=*/true}};
  }();
  return *table;
}

const BaselineInfo* FindBaseline(std::string_view name) {
  for (const BaselineInfo& baseline : Baselines()) {
    if (baseline.name == name) return &baseline;
  }
  return nullptr;
}

}  // namespace stablemate
