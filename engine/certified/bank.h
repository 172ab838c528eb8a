// A Bank divides a probability of error among claims, for testing by betting.
// It treats that probability as money, and keeps an account for each claim. It
// is not thread-safe.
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
  // Whether `saved` is a valid bank for this study, with no more money than the
  // study's delta.
  static bool CanRestore(const StudyView& view, const SavedState& saved);
  void Save(SavedState& saved) const;

  bool Sure(const Claim& claim) const { return Wealth(claim) >= 1; }
  // The wealth in the claim's account, or 0 if it has no account.
  double Wealth(const Claim& claim) const;
  // The least of the study's earlier tolerances with which the claim was sure,
  // or infinity if there is none.
  double EarlierWin(const Claim& claim) const {
    const auto found = earlier_wins_.find(claim);
    return found == earlier_wins_.end() ? INFINITY : found->second;
  }

  // Moves money to the `open` claims. It first withdraws what it can from all
  // other claims. Then it deposits in the open ones in proportion to their
  // weights, until they hold `share` of the money that they and the reserve
  // have together. It keeps at most `most_accounts` accounts.
  void Rebalance(std::span<const Request> open, double share,
                 size_t most_accounts);

  // Multiplies the wealth of each undecided claim whose pairs were both sampled
  // by the exponential of `log_factor(claim)`. For a false claim, the factor's
  // expectation must be at most 1. `entry_of` is by pair, and negative for one
  // that was not sampled.
  void SettleBets(std::span<const int32_t> entry_of,
                  absl::FunctionRef<double(const Claim&)> log_factor);

  // Removes `share` of the reserve and returns the amount, for a test that
  // keeps its own evidence.
  double Lend(double share);
  // Returns money that Lend() gave.
  void Repay(double amount) { reserve_ += amount; }
  // Makes a claim sure, because such a test has proved it.
  void Award(const Claim& claim);

  // A claim's meaning depends on the tolerance. This records the sure claims
  // for EarlierWin(). If the tolerance rises, the accounts keep their wealth.
  // If it falls, they are closed.
  void ChangeTolerance(double from, double to);
  // Changes the claims' pair ids after a market update; see NewPairIds().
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
