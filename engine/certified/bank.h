// Shares out a probability of error among claims, as money in accounts.
//
// The bank starts with that probability in its reserve. It deposits in a
// claim's account, bets multiply the account's wealth, and the claim is sure
// once that reaches 1. Its principal then goes back to the reserve for reuse.
//
// Until a false claim is sure, the wealth of the false claims, plus the
// starting reserve less their principal, is a nonnegative supermartingale. So
// by Ville's inequality the chance that one ever becomes sure is at most the
// starting reserve. That holds for any rule of deposits that does not look
// ahead, so nearly all of it can go to the few claims that turn out to be hard.

#ifndef ENGINE_CERTIFIED_BANK_H_
#define ENGINE_CERTIFIED_BANK_H_

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "engine/algorithm/strategy.h"

namespace stablemate {

class Bank {
 public:
  // The part of delta that is staked on one claim.
  struct Account {
    Claim claim;
    double principal = 0;  // Deposits less withdrawals.
    double wealth = 0;     // The claim is sure once this reaches 1.
  };
  struct Request {
    Claim claim;
    double weight = 0;  // Positive.
  };

  explicit Bank(double reserve) : reserve_(reserve) {}
  explicit Bank(const SavedState& saved);
  // Whether `saved` is a bank of this study, with no more money than its delta.
  static bool CanRestore(const StudyView& view, const SavedState& saved);
  void Save(SavedState& saved) const;

  bool Sure(const Claim& claim) const { return Wealth(claim) >= 1; }
  // 0 without an account.
  double Wealth(const Claim& claim) const;
  // The least of the study's earlier tolerances with which the claim was sure.
  double EarlierWin(const Claim& claim) const {
    const auto found = earlier_wins_.find(claim);
    return found == earlier_wins_.end() ? INFINITY : found->second;
  }

  // Takes back what it can from claims that are not among `open`, then tops up
  // those that are in proportion to their weights, to `share` of what the
  // reserve and they hold together. It opens no account beyond `most_accounts`.
  void Rebalance(std::span<const Request> open, double share,
                 size_t most_accounts);

  // Multiplies the wealth of each undecided claim whose pairs were both sampled
  // by the exponential of `log_factor(claim)`. For a false claim, the factor's
  // expectation must be at most 1. `entry_of` is by pair, and negative for one
  // that was not sampled.
  void Settle(std::span<const int32_t> entry_of,
              absl::FunctionRef<double(const Claim&)> log_factor);

  // For evidence that is kept elsewhere: takes a share of the reserve, gives
  // money back, and makes a claim sure.
  double Lend(double share);
  void Repay(double amount) { reserve_ += amount; }
  void Award(const Claim& claim);

  // Claims mean something else under another tolerance. This keeps the wins,
  // and if the tolerance rises, the bets under way.
  void ChangeTolerance(double from, double to);
  void Renumber(std::span<const PairId> new_ids);

  double reserve() const { return reserve_; }
  const std::vector<Account>& accounts() const { return accounts_; }

 private:
  void Withdraw(Account& account);
  void CloseEmptyAccounts();
  int32_t OpenAccount(const Claim& claim);

  double reserve_;
  std::vector<Account> accounts_;
  absl::flat_hash_map<uint64_t, int32_t> index_;  // Into `accounts_`, by claim.
  std::map<Claim, double> earlier_wins_;
};

// Multiplies `wealth` by exp(log_factor), up to 1.
inline double WealthAfter(double wealth, double log_factor) {
  const double after = wealth * std::exp(log_factor);
  // A factor that is not a number must lose, never win.
  return std::isnan(after) ? 0 : std::min(1.0, after);
}

// Whether the list `name` holds `count` claims about the study's pairs.
bool HasClaims(const StudyView& view, const SavedState& saved,
               const std::string& name, size_t count);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_BANK_H_
