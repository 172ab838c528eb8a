#include "service/study/batch_layout.h"

#include <algorithm>
#include <numeric>

#include "engine/market/cover.h"

namespace stablemate {
namespace {

// Bounds the framing, which kTrialsPerMessage does not count.
constexpr int kMatchingsPerMessage = 1 << 13;

}  // namespace

void BatchLayout::Prepare(const Learner& learner, int64_t batch_id) {
  if (batch_id == batch_id_) return;
  batch_id_ = batch_id;
  const Batch& batch = *learner.Ask();
  if (batch.pairs == pairs_ && batch.counts == counts_) return;
  pairs_ = batch.pairs;
  counts_ = batch.counts;
  first_occurrence_.resize(counts_.size());
  std::exclusive_scan(counts_.begin(), counts_.end(), first_occurrence_.begin(),
                      0);
  LayOut(learner.market());
}

void BatchLayout::LayOut(const Market& market) {
  Cover cover = MinimumCover(market, pairs_, counts_);
  std::ranges::sort(cover);
  blocks_.clear();
  std::vector<int32_t> occurrences(pairs_.size());
  for (auto first = cover.begin(); first != cover.end();) {
    const auto last = std::find_if(
        first, cover.end(), [&](const auto& other) { return other != *first; });
    Block& block = blocks_.emplace_back(
        Block{.copies = static_cast<int32_t>(last - first),
              .copies_before = static_cast<int32_t>(first - cover.begin())});
    block.seats.reserve(first->size());
    for (const PairId pair : *first) {
      const auto entry = static_cast<int32_t>(
          std::ranges::lower_bound(pairs_, pair) - pairs_.begin());
      block.seats.push_back({entry, occurrences[entry]});
      occurrences[entry] += block.copies;
    }
    first = last;
  }
}

void BatchLayout::VisitSlots(const Learner& learner, int64_t batch_id,
                             SlotVisitor visit) {
  Prepare(learner, batch_id);
  const int64_t repeats = learner.Ask()->repeats;
  for (const Block& block : blocks_) {
    for (int64_t repeat = 0; repeat < block.copies * repeats; ++repeat) {
      for (const Seat& seat : block.seats)
        visit(block.copies_before * repeats + repeat,
              FirstSlot(seat, repeats) + repeat, pairs_[seat.entry]);
    }
  }
}

bool BatchLayout::NextPart(const Learner& learner, const BatchAnswers& answers,
                           PairFilter serves, LayoutCursor& cursor,
                           v1::Batch& part) {
  cursor.end = std::min(
      cursor.end, answers.pending() == 0 ? 0 : learner.Ask()->matchings());
  if (cursor.at_end()) return false;
  Prepare(learner, answers.batch_id());
  const Market& market = learner.market();
  const int64_t repeats = learner.Ask()->repeats;
  const auto answered = [&](const Seat& seat, int64_t repeat) {
    return answers.answered(FirstSlot(seat, repeats) + repeat);
  };

  part.set_id(answers.batch_id());
  int64_t room = kTrialsPerMessage;
  std::vector<Seat> served;
  while (!cursor.at_end()) {
    const Block& block = *std::prev(std::ranges::upper_bound(
        blocks_, cursor.next / repeats, {}, &Block::copies_before));
    const int64_t start = block.copies_before * repeats;
    served.clear();
    for (const Seat& seat : block.seats) {
      if (serves(pairs_[seat.entry])) served.push_back(seat);
    }
    const int64_t block_repeats =
        std::min(block.copies * repeats, cursor.end - start);
    for (int64_t repeat = cursor.next - start;
         !served.empty() && repeat < block_repeats;) {
      const int64_t first = repeat;
      const int64_t open = std::ranges::count_if(
          served, [&](const Seat& seat) { return !answered(seat, first); });
      if (open == 0) {
        ++repeat;
        continue;
      }
      if (part.matchings_size() == kMatchingsPerMessage ||
          (open > room && part.matchings_size() > 0)) {
        cursor.next = start + first;
        return true;
      }
      // Repeats go together for as long as the same pairs are unanswered.
      const int64_t limit =
          std::min(block_repeats, first + std::max<int64_t>(1, room / open));
      const auto like_first = [&](const Seat& seat) {
        return answered(seat, repeat) == answered(seat, first);
      };
      if (answers.pending() == answers.size()) repeat = limit;
      while (repeat < limit && std::ranges::all_of(served, like_first))
        ++repeat;

      v1::Matching& matching = *part.add_matchings();
      matching.set_repeats(static_cast<int32_t>(repeat - first));
      for (const Seat& seat : served) {
        if (answered(seat, first)) continue;
        const PairId pair = pairs_[seat.entry];
        matching.add_players(market.player_of(pair));
        matching.add_arms(market.arm_of(pair));
        matching.add_asked_before(learner.asked_before(pair) +
                                  seat.occurrence * repeats + first);
      }
      room -= open * matching.repeats();
    }
    cursor.next = start + block_repeats;
  }
  return part.matchings_size() > 0;
}

}  // namespace stablemate
