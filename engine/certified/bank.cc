#include "engine/certified/bank.h"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stablemate {
namespace {

// Wealth that is this many times the principal will hardly miss it.
constexpr double kSelfSufficient = 50;
constexpr double kMostOfReserveAtOnce = 0.5;

}  // namespace

Bank::Bank(double reserve, std::vector<Account> accounts)
    : reserve_(reserve), accounts_(std::move(accounts)) {
  Reindex();
}

void Bank::Reindex() {
  index_.clear();
  index_.reserve(accounts_.size());
  for (uint32_t i = 0; i < accounts_.size(); ++i)
    index_.emplace(KeyOf(accounts_[i].claim), i);
}

double Bank::Wealth(const Claim& claim) const {
  const auto found = index_.find(KeyOf(claim));
  return found == index_.end() ? 0 : accounts_[found->second].wealth;
}

// Winnings stay put: those of a true claim are no one else's to spend.
void Bank::Withdraw(Account& account) {
  const double amount = std::min(account.principal, account.wealth);
  account.principal -= amount;
  account.wealth -= amount;
  reserve_ += amount;
}

double Bank::Recall(std::span<const Request> open) {
  std::vector<bool> is_open(accounts_.size());
  for (const Request& request : open) {
    if (const auto found = index_.find(KeyOf(request.claim));
        found != index_.end())
      is_open[found->second] = true;
  }
  double invested = 0;
  for (size_t i = 0; i < accounts_.size(); ++i) {
    Account& account = accounts_[i];
    if (!is_open[i] || account.wealth > kSelfSufficient * account.principal)
      Withdraw(account);
    if (is_open[i]) invested += std::min(account.principal, account.wealth);
  }
  if (std::erase_if(accounts_, [](const Account& account) {
        return account.wealth == 0;
      }) > 0)
    Reindex();
  return invested;
}

void Bank::Rebalance(std::span<const Request> open, double share,
                     size_t most_accounts) {
  const double invested = Recall(open);
  double total_weight = 0;
  for (const Request& request : open) total_weight += request.weight;
  const double per_weight = share * (reserve_ + invested) / total_weight;
  const auto shortfall = [&](const Request& request) {
    return std::max(0.0, per_weight * request.weight - Wealth(request.claim));
  };
  double total_shortfall = 0;
  for (const Request& request : open) total_shortfall += shortfall(request);
  if (!(total_shortfall > 0)) return;

  const double met =
      std::min(1.0, kMostOfReserveAtOnce * reserve_ / total_shortfall);
  for (const Request& request : open) {
    const double deposit = met * shortfall(request);
    if (deposit <= 0 || (accounts_.size() >= most_accounts &&
                         !index_.contains(KeyOf(request.claim))))
      continue;
    const auto [entry, is_new] =
        index_.try_emplace(KeyOf(request.claim), accounts_.size());
    if (is_new) accounts_.push_back({request.claim});
    Account& account = accounts_[entry->second];
    account.principal += deposit;
    account.wealth += deposit;
    reserve_ -= deposit;
  }
}

void Bank::Settle(absl::FunctionRef<double(const Claim&)> log_factor) {
  for (Account& account : accounts_) {
    if (account.wealth >= 1) continue;
    const double wealth =
        std::exp(std::log(account.wealth) + log_factor(account.claim));
    // A factor that is not a number must lose, never win.
    account.wealth = std::isnan(wealth) ? 0 : std::min(1.0, wealth);
    if (account.wealth >= 1) reserve_ += std::exchange(account.principal, 0);
  }
}

}  // namespace stablemate
