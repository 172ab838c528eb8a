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

// "claims" has a side and two pairs for each account, and "money" its principal
// and wealth.
SavedState Bank::Save() const {
  SavedState saved{.reals = {{"reserve", {reserve_}}}};
  std::vector<int64_t>& claims = saved.integers["claims"];
  std::vector<double>& money = saved.reals["money"];
  for (const auto& [claim, principal, wealth] : accounts_) {
    claims.insert(claims.end(),
                  {static_cast<int>(claim.side), claim.better, claim.worse});
    money.insert(money.end(), {principal, wealth});
  }
  return saved;
}

Bank::Bank(const SavedState& saved) : reserve_(saved.Reals("reserve").front()) {
  const std::span<const int64_t> claims = saved.Integers("claims");
  const std::span<const double> money = saved.Reals("money");
  for (size_t i = 0; i < money.size() / 2; ++i) {
    const Claim claim{static_cast<Side>(claims[3 * i]),
                      static_cast<PairId>(claims[3 * i + 1]),
                      static_cast<PairId>(claims[3 * i + 2])};
    accounts_.push_back({claim, money[2 * i], money[2 * i + 1]});
    index_.emplace(claim.Key(), i);
  }
}

bool Bank::CanRestore(const StudyView& view, const SavedState& saved) {
  const std::span<const int64_t> claims = saved.Integers("claims");
  const std::span<const double> money = saved.Reals("money");
  if (saved.Reals("reserve").size() != 1 ||
      2 * claims.size() != 3 * money.size())
    return false;
  double total = saved.Reals("reserve").front();
  bool fits = total >= 0;
  for (size_t i = 0; i < money.size() / 2; ++i) {
    total += money[2 * i];
    fits = fits && claims[3 * i] >= 0 &&
           claims[3 * i] < std::ssize(view.sides()) &&
           view.market.CanMeet(claims[3 * i + 1]) &&
           view.market.CanMeet(claims[3 * i + 2]) && money[2 * i] >= 0 &&
           money[2 * i + 1] >= 0 && money[2 * i + 1] <= 1;
  }
  return fits && total <= view.settings.delta;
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
    if (account_of[i] == kNoAccount) {
      const auto [entry, is_new] =
          index_.try_emplace(open[i].claim.Key(), accounts_.size());
      if (is_new) accounts_.push_back({open[i].claim});
      account_of[i] = entry->second;
    }
    Account& account = accounts_[account_of[i]];
    account.principal += deposit;
    account.wealth += deposit;
    reserve_ -= deposit;
  }
  CloseEmptyAccounts();
}

void Bank::Settle(std::span<const int32_t> entry_of,
                  absl::FunctionRef<double(const Claim&)> log_factor) {
  for (Account& account : accounts_) {
    // Three tests share one branch, because each alone is unpredictable.
    if ((entry_of[account.claim.better] | entry_of[account.claim.worse] |
         -static_cast<int32_t>(account.wealth >= 1)) < 0)
      continue;
    const double wealth = account.wealth * std::exp(log_factor(account.claim));
    // A factor that is not a number must lose, never win.
    account.wealth = std::isnan(wealth) ? 0 : std::min(1.0, wealth);
    if (account.wealth >= 1) reserve_ += std::exchange(account.principal, 0);
  }
}

}  // namespace stablemate
