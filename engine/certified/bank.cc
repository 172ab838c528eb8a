#include "engine/certified/bank.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stablemate {
namespace {

// An account with this many times its principal can return it at little cost.
constexpr double kSelfSufficient = 50;
constexpr double kMostOfReserveAtOnce = 0.5;

constexpr int32_t kNoAccount = -1;

}  // namespace

bool HasClaims(const StudyView& view, const SavedState& saved,
               const std::string& name, size_t count) {
  const std::span<const int64_t> list = saved.Integers(name);
  for (size_t i = 0; i < list.size(); ++i) {
    if (list[i] < 0 || list[i] >= (i % 3 == 0 ? std::ssize(view.sides())
                                              : view.market.num_pairs()))
      return false;
  }
  return list.size() == 3 * count;
}

// "money" has the principal and the wealth of each of "claims".
void Bank::Save(SavedState& saved) const {
  saved.reals["reserve"] = {reserve_};
  std::vector<double>& money = saved.reals["money"];
  for (const auto& [claim, principal, wealth] : accounts_) {
    saved.AddClaim("claims", claim);
    money.insert(money.end(), {principal, wealth});
  }
  for (const auto& [claim, tolerance] : earlier_wins_) {
    saved.AddClaim("earlier_wins", claim);
    saved.reals["earlier_tolerances"].push_back(tolerance);
  }
}

Bank::Bank(const SavedState& saved) : reserve_(saved.Reals("reserve").front()) {
  auto money = saved.Reals("money").begin();
  for (const Claim& claim : saved.Claims("claims")) {
    const int32_t account = OpenAccount(claim);
    accounts_[account] = {claim, money[0], money[1]};
    money += 2;
  }
  auto tolerance = saved.Reals("earlier_tolerances").begin();
  for (const Claim& claim : saved.Claims("earlier_wins"))
    earlier_wins_[claim] = *tolerance++;
}

bool Bank::CanRestore(const StudyView& view, const SavedState& saved) {
  const std::span<const double> money = saved.Reals("money");
  if (saved.Reals("reserve").size() != 1 || money.size() % 2 != 0 ||
      !HasClaims(view, saved, "claims", money.size() / 2) ||
      !HasClaims(view, saved, "earlier_wins",
                 saved.Reals("earlier_tolerances").size()))
    return false;
  double total = saved.Reals("reserve").front();
  bool fits = total >= 0;
  for (size_t i = 0; i < money.size(); i += 2) {
    total += money[i];
    fits = fits && money[i] >= 0 && money[i + 1] >= 0 && money[i + 1] <= 1;
  }
  return fits && total <= view.settings.delta;
}

int32_t Bank::OpenAccount(const Claim& claim) {
  const auto [entry, is_new] =
      index_.try_emplace(claim.Key(), accounts_.size());
  if (is_new) accounts_.push_back({claim});
  return entry->second;
}

double Bank::Wealth(const Claim& claim) const {
  const auto found = index_.find(claim.Key());
  return found == index_.end() ? 0 : accounts_[found->second].wealth;
}

// Winnings stay put: those of a true claim are no one else's to spend.
void Bank::Withdraw(Account& account) {
  const double amount = std::min(account.principal, account.wealth);
  account.principal -= amount;
  account.wealth -= amount;
  reserve_ += amount;
}

void Bank::CloseEmptyAccounts() {
  for (auto i = static_cast<int32_t>(accounts_.size()); i-- > 0;) {
    if (accounts_[i].wealth > 0) continue;
    index_[accounts_.back().claim.Key()] = i;
    index_.erase(accounts_[i].claim.Key());
    accounts_[i] = accounts_.back();
    accounts_.pop_back();
  }
}

void Bank::Rebalance(std::span<const Request> open, double share,
                     size_t most_accounts) {
  std::vector<int32_t> account_of(open.size(), kNoAccount);
  std::vector<uint8_t> is_open(accounts_.size());
  double total_weight = 0;
  for (size_t i = 0; i < open.size(); ++i) {
    total_weight += open[i].weight;
    if (const auto found = index_.find(open[i].claim.Key());
        found != index_.end())
      is_open[account_of[i] = found->second] = true;
  }
  double invested = 0;  // What the open claims could still give back.
  size_t in_use = accounts_.size();
  for (size_t i = 0; i < accounts_.size(); ++i) {
    Account& account = accounts_[i];
    // The usual case: only winnings are left, and those stay.
    if (account.principal == 0 && account.wealth > 0) continue;
    if (!is_open[i] || account.wealth > kSelfSufficient * account.principal)
      Withdraw(account);
    if (is_open[i]) invested += std::min(account.principal, account.wealth);
    if (account.wealth > 0) continue;
    // An empty account loses its principal, even if it is filled again now.
    account.principal = 0;
    --in_use;
  }

  const double per_weight = share * (reserve_ + invested) / total_weight;
  const auto wealth = [&](size_t i) {
    return account_of[i] == kNoAccount ? 0 : accounts_[account_of[i]].wealth;
  };
  const auto shortfall = [&](size_t i) {
    return std::max(0.0, per_weight * open[i].weight - wealth(i));
  };
  double total_shortfall = 0;
  for (size_t i = 0; i < open.size(); ++i) total_shortfall += shortfall(i);
  const double met =
      std::min(1.0, kMostOfReserveAtOnce * reserve_ / total_shortfall);
  for (size_t i = 0; i < open.size(); ++i) {
    const double deposit = met * shortfall(i);
    if (!(deposit > 0) || (wealth(i) == 0 && in_use++ >= most_accounts))
      continue;
    if (account_of[i] == kNoAccount) account_of[i] = OpenAccount(open[i].claim);
    Account& account = accounts_[account_of[i]];
    account.principal += deposit;
    account.wealth += deposit;
    reserve_ -= deposit;
  }
  CloseEmptyAccounts();
}

void Bank::SettleBets(std::span<const int32_t> entry_of,
                      absl::FunctionRef<double(const Claim&)> log_factor) {
  for (Account& account : accounts_) {
    // Three tests share one branch, because each alone is unpredictable.
    if ((entry_of[account.claim.better] | entry_of[account.claim.worse] |
         -static_cast<int32_t>(account.wealth >= 1)) < 0)
      continue;
    account.wealth = WealthAfter(account.wealth, log_factor(account.claim));
    if (account.wealth >= 1) reserve_ += std::exchange(account.principal, 0);
  }
}

double Bank::Lend(double share) {
  const double amount = share * reserve_;
  reserve_ -= amount;
  return amount;
}

void Bank::Award(const Claim& claim) {
  const int32_t index = OpenAccount(claim);
  accounts_[index].wealth = 1;
  reserve_ += std::exchange(accounts_[index].principal, 0);
}

void Bank::ChangeTolerance(double from, double to) {
  if (from == to) return;
  for (Account& account : accounts_) {
    if (account.wealth >= 1)
      earlier_wins_[account.claim] = std::min(from, EarlierWin(account.claim));
    // What was lost on a false claim must not come back if it now turns true.
    account.principal = std::min(account.principal, account.wealth);
    if (to > from) continue;
    Withdraw(account);
    account.wealth = 0;
  }
  CloseEmptyAccounts();
}

void Bank::Renumber(std::span<const PairId> new_ids) {
  index_.clear();
  for (int32_t i = 0; Account & account : accounts_) {
    account.claim = account.claim.Renumbered(new_ids);
    index_[account.claim.Key()] = i++;
  }
  for (const auto& [claim, tolerance] : std::exchange(earlier_wins_, {}))
    earlier_wins_[claim.Renumbered(new_ids)] = tolerance;
}

}  // namespace stablemate
