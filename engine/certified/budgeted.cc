// The budgeted learner: the best answer that a few matchings can buy.
//
// Each matching seats everyone who can be seated, in the pairs whose trials are
// worth most to the answer by the model (model/trial_values.h). The evidence
// and the stopping rule are those of the certified learner, which hold however
// the pairs are chosen. So the model can cost it matchings, but never the
// guarantee. Once the model has no doubt left, it samples as that learner does,
// since a proof may need pairs that no full matching has.

#include <algorithm>
#include <cmath>
#include <vector>

#include "engine/certified/certified.h"
#include "engine/market/assignment.h"
#include "engine/market/cover.h"
#include "engine/model/trial_values.h"

namespace stablemate {
namespace {

// A longer batch repeats this many.
constexpr int64_t kMostDistinctMatchings = 16;
constexpr int64_t kLongestBatch = 1'000'000;
// The model has nothing left to resolve after this many rewards for each pair,
// or once the best matching is worth this little, in sds of the noise.
constexpr int64_t kManyRewards = 50;
constexpr double kNegligible = 1e-3;

class Budgeted final : public Certified {
 public:
  using Certified::Certified;

  int64_t Plan(Batch& batch) override {
    const Market& market = view().market;
    if (view().state.progress.rewards >= kManyRewards * market.num_pairs())
      return Certified::Plan(batch);
    const int64_t size =
        std::min({BatchLimit(), view().batch_matchings(), kLongestBatch});
    const int64_t most_repeats =
        (size + kMostDistinctMatchings - 1) / kMostDistinctMatchings;
    Beliefs beliefs(view(), view().state.progress.batches, 16);
    std::vector<int32_t> counts(market.num_pairs());
    for (int64_t planned = 0; planned < size; planned += most_repeats) {
      const auto repeats =
          static_cast<int32_t>(std::min(most_repeats, size - planned));
      const std::vector<double> values =
          TrialValues(beliefs, view().budget_left() - planned);
      // Where no trial is worth anything, players get the arms that they like.
      std::vector<double> scores = values;
      for (PairId pair = 0; pair < market.num_pairs(); ++pair)
        scores[pair] += 1e-6 * beliefs.means().players[pair];
      double worth = 0;
      for (const PairId pair : BestAssignment(market, scores)) {
        if (pair == kNoPair) continue;
        worth +=
            values[pair] / std::sqrt(beliefs.Of(Side::kPlayers, pair).noise);
        counts[pair] += repeats;
        beliefs.AnticipateTrials(pair, repeats);
      }
      if (planned == 0 && worth < kNegligible) return Certified::Plan(batch);
    }
    batch = {};
    batch.SetCounts(counts);
    batch.cover_size = CoverSize(market, batch.pairs, batch.counts);
    return 1;
  }

 private:
  bool GuessesByModel() const override { return true; }
  bool SeatsEveryone() const override { return true; }

  int64_t BatchLimit() const override {
    const Settings& settings = view().settings;
    if (!settings.batch_growth)
      return std::max<int64_t>(settings.max_batch_matchings, 1);
    return std::max<int64_t>(
        1, static_cast<int64_t>(
               *settings.batch_growth *
               static_cast<double>(view().state.progress.matchings)));
  }
};

REGISTER_ALGORITHM(Certified::Entry({.name = "budgeted",
                                     .number = 7,
                                     .spends_budget = true,
                                     .plans_slowly = true,
                                     .make = MakeStrategy<Budgeted>}));

}  // namespace
}  // namespace stablemate
