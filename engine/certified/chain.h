// A Chain is a fixed-sequence test: it lets many claims share one deposit from
// the Bank. Evidence opens a chain when the history already suggests the
// result. It is not thread-safe.
//
// The claims stand in an order that is fixed beforehand. Each starts with the
// whole deposit as its wealth, and is sure once it and all before it have
// reached 1. So no false claim is sure unless the first false one reaches 1,
// and the bank can count the chain as that one claim's account.

#ifndef ENGINE_CERTIFIED_CHAIN_H_
#define ENGINE_CERTIFIED_CHAIN_H_

#include <cstdint>
#include <span>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "absl/functional/function_ref.h"
#include "engine/certified/bank.h"

namespace stablemate {

class Chain {
 public:
  struct Link {
    Claim claim;
    double wealth = 0;
  };

  explicit Chain(const SavedState& saved);
  static bool CanRestore(const StudyView& view, const SavedState& saved);
  void Save(SavedState& saved) const;

  // The claims that are not sure yet, in order. The first has not reached 1.
  const std::vector<Link>& links() const { return links_; }
  // Null if the claim is not in links().
  const Link* Find(const Claim& claim) const {
    const auto found = index_.find(claim.Key());
    return found == index_.end() ? nullptr : &links_[found->second];
  }

  // Starts a chain of `claims`, with `share` of the bank's reserve as its
  // deposit. The chain must be empty.
  void Open(std::span<const Claim> claims, double share, Bank& bank);
  // Like Bank::SettleBets(), which must be called first. Calls Bank::Award()
  // for each claim that becomes sure.
  void SettleBets(std::span<const int32_t> entry_of,
                  absl::FunctionRef<double(const Claim&)> log_factor,
                  Bank& bank);
  // Removes all links except the first `kept`.
  void Shorten(size_t kept, Bank& bank);
  void Renumber(std::span<const PairId> new_ids);

 private:
  void Index();

  std::vector<Link> links_;
  double principal_ = 0;  // What the bank gets back when no link is left.
  absl::flat_hash_map<uint64_t, int32_t> index_;  // Into `links_`, by claim.
};

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_CHAIN_H_
