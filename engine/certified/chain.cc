#include "engine/certified/chain.h"

#include <algorithm>
#include <utility>

namespace stablemate {

// "chain_money" has the principal, and then the wealth of each of "chain".
void Chain::Save(SavedState& saved) const {
  if (links_.empty()) return;
  saved.reals["chain_money"] = {principal_};
  for (const auto& [claim, wealth] : links_) {
    saved.AddClaim("chain", claim);
    saved.reals["chain_money"].push_back(wealth);
  }
}

Chain::Chain(const SavedState& saved) {
  const std::span<const double> money = saved.Reals("chain_money");
  if (money.empty()) return;
  principal_ = money.front();
  for (const Claim& claim : saved.Claims("chain"))
    links_.push_back({claim, money[links_.size() + 1]});
  Index();
}

bool Chain::CanRestore(const StudyView& view, const SavedState& saved) {
  const std::span<const double> money = saved.Reals("chain_money");
  return money.empty() || (HasClaims(view, saved, "chain", money.size() - 1) &&
                           money.front() <= view.settings.delta &&
                           std::ranges::all_of(money, [](double x) {
                             return x >= 0 && x <= 1;
                           }));
}

void Chain::Index() {
  index_.clear();
  for (int32_t i = 0; const Link& link : links_) index_[link.claim.Key()] = i++;
}

void Chain::Open(std::span<const Claim> claims, double share, Bank& bank) {
  principal_ = bank.Lend(share);
  for (const Claim& claim : claims) links_.push_back({claim, principal_});
  Index();
}

void Chain::SettleBets(std::span<const int32_t> entry_of,
                       absl::FunctionRef<double(const Claim&)> log_factor,
                       Bank& bank) {
  for (auto& [claim, wealth] : links_) {
    if (bank.Sure(claim)) wealth = 1;
    if (wealth < 1 && entry_of[claim.better] >= 0 && entry_of[claim.worse] >= 0)
      wealth = WealthAfter(wealth, log_factor(claim));
  }
  auto link = links_.begin();
  for (; link != links_.end() && link->wealth >= 1; ++link)
    bank.Award(link->claim);
  if (link == links_.begin()) return;
  links_.erase(links_.begin(), link);
  Shorten(links_.size(), bank);
}

void Chain::Shorten(size_t kept, Bank& bank) {
  // Any of these may be the first false one, which can repay only its wealth.
  for (; links_.size() > kept; links_.pop_back())
    principal_ = std::min(principal_, links_.back().wealth);
  if (links_.empty()) bank.Repay(std::exchange(principal_, 0));
  Index();
}

void Chain::Renumber(std::span<const PairId> new_ids) {
  for (Link& link : links_) link.claim = link.claim.Renumbered(new_ids);
  Index();
}

}  // namespace stablemate
