#include "engine/algorithm/certificate.h"

#include <algorithm>
#include <array>
#include <limits>
#include <numeric>
#include <ranges>
#include <span>
#include <tuple>
#include <utility>

#include "engine/market/stable_matching.h"

namespace stablemate {
namespace {

constexpr double kImpossible = std::numeric_limits<double>::infinity();
constexpr float kNotAsked = -1;
constexpr size_t kOpenHoldersListed = 3;
constexpr int kShieldsTried = 3;

// A pair that is not matched. Its "answer" is its player's comparison of it
// with its own partner. It carries what the search reads, since scanning an
// arm's suitors would otherwise miss the cache at every step.
struct Suitor {
  PairId pair;
  ArmId held_arm : 31;
  bool wants : 1;
  float answer_cost;
};

// An arm's "shield" is the one suitor whose wanting it is used in condition 2,
// or null.
class CertificateSearch {
 public:
  CertificateSearch(const Preferences& estimated, ClaimCost cost,
                    ClaimVisitor take)
      : estimated_(estimated),
        market_(estimated.market()),
        cost_(cost),
        take_(take),
        ranked_(!estimated.has_arm_scores()),
        matching_(DeferredAcceptance(estimated, Side::kPlayers)),
        has_edge_(market_.num_pairs()),
        arms_(market_.num_arms()),
        off_cycles_(market_.num_arms() + 1),
        ready_(market_.num_arms() + 1) {
    off_cycles_[no_arm()] = true;
    holders_.reserve(market_.num_players());
    suitors_.reserve(market_.num_pairs());
    unsettled_.reserve(market_.num_pairs());
  }

  Matching Run() && {
    for (ArmId arm = 0; arm < market_.num_arms(); ++arm) {
      if (market_.capacity(arm) > 0) ProveStable(arm);
    }
    // Treats ever dearer claims as if they were sure, until no cycle is left.
    // So the dearest claim that it takes is within twice the least possible.
    for (double limit = 0; limit < kImpossible;)
      limit = std::max(2 * limit, PeelArms(limit));
    return std::move(matching_);
  }

 private:
  // One arm's slices, best first, of the member lists with the same names.
  struct Arm {
    std::span<const PairId> holders;
    std::span<Suitor> suitors;
    std::span<int32_t> unsettled;  // Indices into `suitors`.
    Suitor* shield = nullptr;
    int edges = 0;
    // As of the last MarkEdges(): the edges, and the least cost above the limit
    // that made a difference.
    int marked_edges = 0;
    double next_limit = 0;
  };

  // Stands for the arm of an unmatched player.
  ArmId no_arm() const { return market_.num_arms(); }
  PairId Held(PairId pair) const { return matching_[market_.player_of(pair)]; }

  // Whether an edge through this suitor would lead to an arm still in question.
  bool MayCloseCycle(const Suitor& suitor) const {
    return !off_cycles_[suitor.held_arm];
  }

  Claim Answer(const Suitor& suitor) const {
    const PairId held = Held(suitor.pair);
    return suitor.wants ? Claim{Side::kPlayers, suitor.pair, held}
                        : Claim{Side::kPlayers, held, suitor.pair};
  }

  // Finite, so that the search always ends with every arm off the cycles, and
  // within a float, so that storing it cannot make an open claim sure.
  double Cost(const Claim& claim) const {
    constexpr double kDearest = 1e30;
    const double cost = cost_(claim);
    return cost == 0         ? 0
           : cost < kDearest ? std::max(cost, 1 / kDearest)
                             : kDearest;
  }

  double AnswerCost(Suitor& suitor) const {
    if (suitor.answer_cost == kNotAsked)
      suitor.answer_cost = suitor.held_arm == no_arm()
                               ? 0
                               : static_cast<float>(Cost(Answer(suitor)));
    return suitor.answer_cost;
  }

  double RefusalCost(Suitor& suitor) const {
    return suitor.wants ? kImpossible : AnswerCost(suitor);
  }

  void TakeAnswer(Suitor& suitor) {
    if (suitor.held_arm != no_arm())
      take_({Answer(suitor), AnswerCost(suitor)});
  }

  // Condition 1. Also lists the arm's holders and remaining suitors.
  void ProveStable(ArmId arm) {
    std::span<const PairId> order = market_.pairs_of_arm(arm);
    if (!ranked_) {
      order_.assign(order.begin(), order.end());
      std::ranges::sort(order_, [this](PairId a, PairId b) {
        return estimated_.ArmPrefers(a, b);
      });
      order = order_;
    }
    const size_t first_holder = holders_.size();
    const auto first_suitor = std::ssize(suitors_);
    for (int seats = market_.capacity(arm); const PairId pair : order) {
      const PairId held = Held(pair);
      if (held == pair) {
        holders_.push_back(pair);
        arms_[arm].holders = std::span(holders_).subspan(first_holder);
        --seats;
        continue;
      }
      Suitor suitor{pair, held == kNoPair ? no_arm() : market_.arm_of(held),
                    estimated_.Wants(pair, matching_), kNotAsked};
      if (seats == 0 && TakeRejection(arm, suitor)) {
        suitors_.push_back(suitor);
      } else {
        TakeAnswer(suitor);
      }
    }
    unsettled_.resize(suitors_.size());
    std::iota(unsettled_.begin() + first_suitor, unsettled_.end(), 0);
    arms_[arm].suitors = std::span(suitors_).subspan(first_suitor);
    arms_[arm].unsettled = std::span(unsettled_).subspan(first_suitor);
  }

  // Claims that the arm prefers all its holders to the suitor, unless it is
  // cheaper to claim that the player does not want the arm.
  bool TakeRejection(ArmId arm, Suitor& suitor) {
    if (ranked_) return true;
    const double refusal_cost = RefusalCost(suitor);
    if (refusal_cost == 0) return false;
    std::array<CostedClaim, 1 + kOpenHoldersListed> claims;
    size_t listed = 0;
    for (const PairId holder : arms_[arm].holders | std::views::reverse) {
      const Claim claim{Side::kArms, holder, suitor.pair};
      const double cost = Cost(claim);
      if (cost > refusal_cost) return false;
      if (cost != 0 || listed == 0) claims[listed++] = {claim, cost};
      if (listed == claims.size()) break;
    }
    for (size_t i = 0; i < listed; ++i) take_(claims[i]);
    return true;
  }

  // The cost of claiming that the arm prefers `shield` to the lower `suitor`.
  double ShieldingCost(const Suitor* shield, const Suitor& suitor) const {
    if (shield == nullptr || shield >= &suitor) return kImpossible;
    return ranked_ ? 0 : Cost({Side::kArms, shield->pair, suitor.pair});
  }

  // Marks the arm's edges that no claim within `limit` removes, and its shield.
  //
  // With known rankings it drops two kinds of suitor for good: those below the
  // shield, and those with no edge who do not want the arm. The limit only
  // rises and arms only leave the cycles, so the shield can only move up, and
  // neither kind can regain an edge or become the shield. With learned rankings
  // a new shield may cost more to use and bring an edge back, so all are kept.
  void MarkEdges(Arm& arm, double limit) {
    if (ranked_ && limit < arm.next_limit && arm.edges == arm.marked_edges)
      return;  // Nothing has changed.
    Suitor* shield = nullptr;
    int edges = 0;
    size_t kept = 0;
    double next = kImpossible;
    for (const int32_t index : arm.unsettled) {
      Suitor& suitor = arm.suitors[index];
      if (ranked_ && shield != nullptr) {
        has_edge_[suitor.pair] = false;
        continue;
      }
      int exposed = MayCloseCycle(suitor);
      if (shield != nullptr && exposed != 0) {
        const double cost = ShieldingCost(shield, suitor);
        exposed = cost > limit;
        if (cost > limit) next = std::min(next, cost);
      }
      // Bits in place of branches, which could not be predicted here.
      const double cost = AnswerCost(suitor);
      const int wants = suitor.wants;
      const int too_dear = cost > limit;
      const int may_shield = wants & static_cast<int>(shield == nullptr);
      const int has_edge = exposed & (wants | too_dear);
      next = std::min(
          next, std::array{kImpossible,
                           cost}[too_dear & (may_shield | (exposed & ~wants))]);
      has_edge_[suitor.pair] = has_edge;
      edges += has_edge;
      arm.unsettled[kept] = index;
      kept += static_cast<int>(!ranked_) | has_edge | wants;
      if ((may_shield & ~too_dear) != 0) shield = &suitor;
    }
    arm.next_limit = next;
    arm.unsettled = arm.unsettled.first(kept);
    arm.shield = shield;
    arm.edges = arm.marked_edges = edges;
  }

  // Condition 2: takes off, one at a time, each arm whose edges all lead to
  // arms that were taken off before it. Returns the next limit worth trying.
  double PeelArms(double limit) {
    double next_limit = kImpossible;
    size_t ready = 0;
    for (ArmId arm = 0; arm < market_.num_arms(); ++arm) {
      if (off_cycles_[arm]) continue;
      MarkEdges(arms_[arm], limit);
      next_limit = std::min(next_limit, arms_[arm].next_limit);
      ready_[ready] = arm;
      ready += arms_[arm].edges == 0;
    }
    for (size_t next = 0; next < ready; ++next) {
      const ArmId arm = ready_[next];
      TakeEdgeRemovals(arm, CheapestShield(arm, arms_[arm].shield));
      off_cycles_[arm] = true;
      for (const PairId holder : arms_[arm].holders) {
        for (const PairId pair :
             market_.pairs_of_player(market_.player_of(holder))) {
          const int edges = arms_[market_.arm_of(pair)].edges -=
              has_edge_[pair];
          ready_[ready] = market_.arm_of(pair);
          ready += has_edge_[pair] & static_cast<int>(edges == 0);
        }
      }
    }
    return next_limit;
  }

  // The total cost of removing all the arm's edges to arms still in question.
  double RemovalCost(ArmId arm, Suitor* shield, double give_up_at) {
    double total = shield == nullptr ? 0 : AnswerCost(*shield);
    for (Suitor& suitor : arms_[arm].suitors) {
      if (total >= give_up_at ||
          (ranked_ && shield != nullptr && &suitor > shield))
        break;
      if (!MayCloseCycle(suitor)) continue;
      if (const double shielding = ShieldingCost(shield, suitor); shielding > 0)
        total += std::min(shielding, RefusalCost(suitor));
    }
    return total;
  }

  Suitor* CheapestShield(ArmId arm, Suitor* feasible) {
    Suitor* best = feasible;
    double least = RemovalCost(arm, feasible, kImpossible);
    const auto consider = [&](Suitor* shield) {
      const double cost = RemovalCost(arm, shield, least);
      if (cost < least) std::tie(best, least) = std::pair(shield, cost);
    };
    consider(nullptr);
    int tried = 0;
    for (Suitor& suitor : arms_[arm].suitors) {
      if (least == 0 || tried == kShieldsTried) break;
      if (&suitor == feasible || !suitor.wants) continue;
      consider(&suitor);
      ++tried;
    }
    return best;
  }

  void TakeEdgeRemovals(ArmId arm, Suitor* shield) {
    bool shield_used = false;
    for (Suitor& suitor : arms_[arm].suitors) {
      if (!MayCloseCycle(suitor)) continue;
      const double shielding = ShieldingCost(shield, suitor);
      if (shielding > 0 && RefusalCost(suitor) <= shielding) {
        TakeAnswer(suitor);
      } else {
        shield_used = true;
        if (ranked_) break;
        take_({{Side::kArms, shield->pair, suitor.pair}, shielding});
      }
    }
    if (shield_used) TakeAnswer(*shield);
  }

  const Preferences& estimated_;
  const Market& market_;
  ClaimCost cost_;
  ClaimVisitor take_;
  // Whether the arms' rankings are known. A shield then removes every edge
  // below it for free, and a higher limit brings no edge back.
  const bool ranked_;
  Matching matching_;
  std::vector<uint8_t> has_edge_;  // By pair.
  std::vector<Arm> arms_;
  // These three never outgrow their first allocation.
  std::vector<PairId> holders_;
  std::vector<Suitor> suitors_;
  std::vector<int32_t> unsettled_;   // Suitors that MarkEdges() must look at.
  std::vector<uint8_t> off_cycles_;  // By arm.
  std::vector<PairId> order_;        // Scratch.
  std::vector<ArmId> ready_;         // Scratch.
};

}  // namespace

Matching VisitCertificate(const Preferences& estimated, ClaimCost cost,
                          ClaimVisitor take) {
  return CertificateSearch(estimated, cost, take).Run();
}

Certificate FindCertificate(const Preferences& estimated, ClaimCost cost) {
  Certificate certificate;
  certificate.matching = VisitCertificate(
      estimated, cost, [&certificate](const CostedClaim& each) {
        certificate.claims.push_back(each);
      });
  return certificate;
}

}  // namespace stablemate
