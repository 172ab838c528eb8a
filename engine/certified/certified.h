// The certified learner: samples only what a proof of the answer needs.
//
// After each stage it takes the matching that its estimates give, finds the
// claims that would prove it (certificate.h), and stops if all are sure
// (evidence.h). Otherwise it samples for the open ones (needs.h, allocation.h).
// A stage is one round, and costs time about linear in the pairs.
//
// docs/guarantee.md has the proof, and docs/certified.md the figures.

#ifndef ENGINE_CERTIFIED_CERTIFIED_H_
#define ENGINE_CERTIFIED_CERTIFIED_H_

#include <memory>

#include "engine/strategy.h"

namespace stablemate {

// `saved` is empty for a new study.
std::unique_ptr<Strategy> MakeCertified(const StudyView& view,
                                        StrategyState saved);

}  // namespace stablemate

#endif  // ENGINE_CERTIFIED_CERTIFIED_H_
