// A Certificate is a list of claims which, if all are true, prove that a
// matching is the player-optimal stable one. A claim says that an agent prefers
// one of its pairs to another. A claim is "sure" once the rewards prove it, and
// "open" until then.
//
//   const Certificate certificate = FindCertificate(estimated, cost);
//   for (const auto& [claim, work] : certificate.claims)
//     if (work > 0) SampleMore(claim);  // If none is, the matching is proved.
//
// The candidate m is deferred acceptance on the estimated preferences. A suitor
// of an arm is an allowed player, not matched to it, who is not known to prefer
// its own partner. The claims establish that
//
//  1. every arm with a suitor is full and prefers its holders to each suitor;
//  2. there is no cycle among the edges from each arm a to m(p), for the
//     matched suitors p of a, leaving out those whom a likes less than one
//     player that is known to want it.
//
// If all the claims are true, m is stable by 1 and has no stable improvement
// cycle by 2, so it is player-optimal (Erdil and Ergin, 2008). The proof is in
// docs/guarantee.md. This part holds no statistics.
//
// Time is linear in the pairs for each doubling from the least to the greatest
// cost; with two sides, also in each arm's holders times its suitors.

#ifndef ENGINE_ALGORITHM_CERTIFICATE_H_
#define ENGINE_ALGORITHM_CERTIFICATE_H_

#include <vector>

#include "absl/functional/function_ref.h"
#include "engine/algorithm/learner_state.h"
#include "engine/market/market.h"
#include "engine/market/preferences.h"

namespace stablemate {

// Returns 0 if the claim is sure. Otherwise it returns a positive and finite
// estimate of the work that would make it sure. It is called only for claims
// that agree with the estimated preferences, and for an arm's claims only in a
// two-sided study.
using ClaimCost = absl::FunctionRef<double(const Claim&)>;

struct CostedClaim {
  Claim claim;
  double cost = 0;
};

struct Certificate {
  Matching matching;
  // Where either of two claims would be enough, this has the cheaper one. An
  // arm must prefer each of its holders to each suitor. To keep the list linear
  // in the number of pairs, it has that claim only for the least liked holder,
  // and for a few other holders whose claims are open.
  std::vector<CostedClaim> claims;
};

Certificate FindCertificate(const Preferences& estimated, ClaimCost cost);

// Like FindCertificate(), but passes each claim to `take` and keeps no list.
using ClaimVisitor = absl::FunctionRef<void(const CostedClaim&)>;
Matching VisitCertificate(const Preferences& estimated, ClaimCost cost,
                          ClaimVisitor take);

}  // namespace stablemate

#endif  // ENGINE_ALGORITHM_CERTIFICATE_H_
