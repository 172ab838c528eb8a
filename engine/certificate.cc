#include "engine/certificate.h"

#include <limits>
#include <ranges>
#include <tuple>
#include <utility>

#include "engine/stable_matching.h"

namespace stablemate {
namespace {

constexpr double kImpossible = std::numeric_limits<double>::infinity();
constexpr double kNotAsked = -1;
constexpr size_t kOpenHoldersListed = 3;
constexpr int kShieldsTried = 3;

// A pair's "answer" is its player's comparison of it with its own partner. An
// arm's "shield" is the one player whose wanting it is used in condition 2.
class CertificateSearch {
 public:
  CertificateSearch(const Preferences& estimated, ClaimCost cost)
      : estimated_(estimated),
        market_(estimated.market()),
        cost_(cost),
        matching_(DeferredAcceptance(estimated, Side::kPlayers)),
        answer_cost_(market_.num_pairs(), kNotAsked),
        has_edge_(market_.num_pairs()),
        holders_(market_.num_arms()),
        suitors_(market_.num_arms()),
        off_cycles_(market_.num_arms()) {}

  Certificate Run() && {
    for (ArmId arm = 0; arm < market_.num_arms(); ++arm) {
      if (market_.capacity(arm) > 0) ProveStable(arm);
    }
    // Treats ever dearer claims as if they were sure, until no cycle is left.
    // So the dearest claim that it takes is within twice the least possible.
    for (double limit = 0; limit < kImpossible;
         limit = std::max(2 * limit, next_limit_)) {
      next_limit_ = kImpossible;
      PeelArms(limit);
    }
    return {std::move(matching_), std::move(claims_)};
  }

 private:
  PairId Held(PairId pair) const { return matching_[market_.player_of(pair)]; }
  bool Wants(PairId pair) const { return estimated_.Wants(pair, matching_); }

  // Whether an edge through this suitor would lead to an arm still in question.
  bool MayCloseCycle(PairId pair) const {
    return Held(pair) != kNoPair && !off_cycles_[market_.arm_of(Held(pair))];
  }

  Claim Answer(PairId pair) const {
    return Wants(pair) ? Claim{Side::kPlayers, pair, Held(pair)}
                       : Claim{Side::kPlayers, Held(pair), pair};
  }

  double AnswerCost(PairId pair) {
    double& cost = answer_cost_[pair];
    if (cost == kNotAsked)
      cost = Held(pair) == kNoPair ? 0 : cost_(Answer(pair));
    return cost;
  }

  double RefusalCost(PairId pair) {
    return Wants(pair) ? kImpossible : AnswerCost(pair);
  }

  void TakeAnswer(PairId pair) {
    if (Held(pair) != kNoPair)
      claims_.push_back({Answer(pair), AnswerCost(pair)});
  }

  // Condition 1. Also lists the arm's holders and remaining suitors, best
  // first.
  void ProveStable(ArmId arm) {
    std::vector<PairId>& suitors = suitors_[arm];
    suitors.assign(market_.pairs_of_arm(arm).begin(),
                   market_.pairs_of_arm(arm).end());
    if (estimated_.has_arm_scores()) {
      std::ranges::sort(suitors, [this](PairId a, PairId b) {
        return estimated_.ArmPrefers(a, b);
      });
    }
    size_t kept = 0;
    for (const PairId pair : suitors) {
      if (Held(pair) == pair) {
        holders_[arm].push_back(pair);
      } else if (std::ssize(holders_[arm]) == market_.capacity(arm) &&
                 TakeRejection(arm, pair)) {
        suitors[kept++] = pair;
      } else {
        TakeAnswer(pair);
      }
    }
    suitors.resize(kept);
  }

  // Claims that the arm prefers all its holders to `pair`, unless it is cheaper
  // to claim that the player does not want the arm.
  bool TakeRejection(ArmId arm, PairId pair) {
    if (!estimated_.has_arm_scores()) return true;
    const double refusal_cost = RefusalCost(pair);
    if (refusal_cost == 0) return false;
    const size_t first = claims_.size();
    double dearest = 0;
    for (const PairId holder : holders_[arm] | std::views::reverse) {
      const Claim claim{Side::kArms, holder, pair};
      const double cost = cost_(claim);
      dearest = std::max(dearest, cost);
      if (cost > 0 || claims_.size() == first) claims_.push_back({claim, cost});
      if (claims_.size() > first + kOpenHoldersListed) break;
    }
    if (dearest <= refusal_cost) return true;
    claims_.resize(first);
    return false;
  }

  // The cost of claiming that the arm prefers `shield` to the lower `pair`.
  double ShieldingCost(PairId shield, PairId pair) const {
    if (shield == kNoPair) return kImpossible;
    return estimated_.has_arm_scores() ? cost_({Side::kArms, shield, pair}) : 0;
  }

  bool Affordable(double cost, double limit) {
    if (cost > limit) next_limit_ = std::min(next_limit_, cost);
    return cost <= limit;
  }

  // Marks the arm's edges that no claim within `limit` removes. Returns its
  // shield.
  PairId MarkEdges(ArmId arm, double limit, int& edges) {
    PairId shield = kNoPair;
    for (const PairId pair : suitors_[arm]) {
      has_edge_[pair] = MayCloseCycle(pair) &&
                        !Affordable(ShieldingCost(shield, pair), limit) &&
                        !Affordable(RefusalCost(pair), limit);
      edges += has_edge_[pair];
      if (shield == kNoPair && Wants(pair) &&
          Affordable(AnswerCost(pair), limit))
        shield = pair;
    }
    return shield;
  }

  // Condition 2: takes off, one at a time, each arm whose edges all lead to
  // arms that were taken off before it.
  void PeelArms(double limit) {
    std::vector<int> edges(market_.num_arms());
    std::vector<PairId> shields(market_.num_arms());
    std::vector<ArmId> ready;
    for (ArmId arm = 0; arm < market_.num_arms(); ++arm) {
      if (off_cycles_[arm]) continue;
      shields[arm] = MarkEdges(arm, limit, edges[arm]);
      if (edges[arm] == 0) ready.push_back(arm);
    }
    for (size_t next = 0; next < ready.size(); ++next) {
      const ArmId arm = ready[next];
      TakeEdgeRemovals(arm, CheapestShield(arm, shields[arm]));
      off_cycles_[arm] = true;
      for (const PairId holder : holders_[arm]) {
        for (const PairId pair :
             market_.pairs_of_player(market_.player_of(holder))) {
          const ArmId from = market_.arm_of(pair);
          if (std::exchange(has_edge_[pair], 0) && --edges[from] == 0)
            ready.push_back(from);
        }
      }
    }
  }

  // The total cost of removing all the arm's edges to arms still in question.
  double RemovalCost(ArmId arm, PairId shield, double give_up_at) {
    double total = shield == kNoPair ? 0 : AnswerCost(shield);
    PairId passed = kNoPair;
    for (const PairId pair : suitors_[arm]) {
      if (total >= give_up_at) break;
      if (MayCloseCycle(pair)) {
        const double shielding = ShieldingCost(passed, pair);
        if (shielding > 0) total += std::min(shielding, RefusalCost(pair));
      }
      if (pair == shield) passed = shield;
    }
    return total;
  }

  PairId CheapestShield(ArmId arm, PairId feasible) {
    PairId best = feasible;
    double least = RemovalCost(arm, feasible, kImpossible);
    const auto consider = [&](PairId shield) {
      const double cost = RemovalCost(arm, shield, least);
      if (cost < least) std::tie(best, least) = std::pair(shield, cost);
    };
    consider(kNoPair);
    int tried = 0;
    for (const PairId pair : suitors_[arm]) {
      if (least == 0 || tried == kShieldsTried) break;
      if (pair == feasible || !Wants(pair)) continue;
      consider(pair);
      ++tried;
    }
    return best;
  }

  void TakeEdgeRemovals(ArmId arm, PairId shield) {
    PairId passed = kNoPair;
    bool shield_used = false;
    for (const PairId pair : suitors_[arm]) {
      if (MayCloseCycle(pair)) {
        const double shielding = ShieldingCost(passed, pair);
        if (shielding > 0 && RefusalCost(pair) <= shielding) {
          TakeAnswer(pair);
        } else {
          shield_used = true;
          if (estimated_.has_arm_scores())
            claims_.push_back({{Side::kArms, shield, pair}, shielding});
        }
      }
      if (pair == shield) passed = shield;
    }
    if (shield_used) TakeAnswer(shield);
  }

  const Preferences& estimated_;
  const Market& market_;
  ClaimCost cost_;
  Matching matching_;
  std::vector<CostedClaim> claims_;
  std::vector<double> answer_cost_;  // By pair.
  std::vector<uint8_t> has_edge_;    // By pair.
  std::vector<std::vector<PairId>> holders_;
  std::vector<std::vector<PairId>> suitors_;
  std::vector<uint8_t> off_cycles_;  // By arm.
  double next_limit_ = 0;            // The least cost that was above the limit.
};

}  // namespace

Certificate FindCertificate(const Preferences& estimated, ClaimCost cost) {
  return CertificateSearch(estimated, cost).Run();
}

}  // namespace stablemate
