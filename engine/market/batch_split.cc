#include "engine/market/batch_split.h"

#include <algorithm>
#include <span>
#include <utility>

#include "engine/market/cover.h"

namespace stablemate {
namespace {

Batch BatchOf(const Market& market,
              std::span<const std::vector<PairId>> matchings) {
  std::vector<PairId> trials;
  for (const std::vector<PairId>& matching : matchings)
    trials.insert(trials.end(), matching.begin(), matching.end());
  std::ranges::sort(trials);
  Batch batch;
  for (const PairId pair : trials) {
    if (batch.pairs.empty() || batch.pairs.back() != pair) {
      batch.pairs.push_back(pair);
      batch.counts.push_back(0);
    }
    ++batch.counts.back();
  }
  batch.cover_size = CoverSize(market, batch.pairs, batch.counts);
  return batch;
}

}  // namespace

void SplitLastBatch(const Market& market, int64_t max_matchings,
                    int64_t max_trials, std::vector<Batch>& batches) {
  const Batch& last = batches.back();
  // Most batches are small enough even if every matching were full.
  if (last.matchings() <= max_matchings &&
      last.matchings() * market.num_players() <= max_trials)
    return;
  const int64_t trials = last.total_trials();
  if (last.matchings() <= max_matchings && trials <= max_trials) return;
  const int64_t repeats_that_fit = std::min(
      max_matchings / last.cover_size, max_trials / (trials / last.repeats));

  Batch head = last;
  head.repeats = std::max<int64_t>(1, repeats_that_fit);
  batches.back().repeats -= head.repeats;
  if (batches.back().repeats == 0) batches.pop_back();
  if (repeats_that_fit > 0) {
    batches.push_back(std::move(head));
    return;
  }

  // Even one repeat is too large, so deal out its matchings.
  const Cover cover = MinimumCover(market, head.pairs, head.counts);
  for (std::span rest(cover); !rest.empty();) {
    int64_t taken = 0;
    for (int64_t room = max_trials;
         taken < std::min<int64_t>(max_matchings, std::ssize(rest)); ++taken) {
      room -= std::ssize(rest[taken]);
      if (room < 0) break;
    }
    batches.push_back(BatchOf(market, rest.first(taken)));
    rest = rest.subspan(taken);
  }
}

}  // namespace stablemate
