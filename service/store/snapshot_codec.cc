#include "service/store/snapshot_codec.h"

#include <algorithm>
#include <span>
#include <vector>

#include "engine/base/status_macros.h"
#include "service/store/blob.h"
#include "service/store/snapshot.pb.h"

namespace stablemate {
namespace {

using google::protobuf::RepeatedField;

constexpr size_t kItemsPerPart = 1 << 15;

// Copies the same stretch of each list into one part of a snapshot.
class PartWriter {
 public:
  explicit PartWriter(size_t first) : first_(first) {}

  void Write(const LearnerState& state, const SavedState& strategy,
             store::Snapshot& part) {
    Write(state.tallies.players, part.mutable_players());
    Write(state.tallies.arms, part.mutable_arms());
    Write(state.asked, part.mutable_asked());
    Write(state.pairs_to_retry, part.mutable_owed());
    Write(state.stage, part.mutable_stage());
    Write(strategy.integers, part.mutable_integers());
    Write(strategy.reals, part.mutable_reals());
    part.set_squares_about_mean(true);
    if (state.history.empty()) return;
    Write(state.own_tallies.players, part.mutable_own_players());
    Write(state.own_tallies.arms, part.mutable_own_arms());
    for (const auto& [name, fingerprint, rewards] : state.history) {
      store::HistorySet& set = *part.add_history();
      set.set_name(name);
      set.set_fingerprint(fingerprint);
      Write(rewards.pairs, set.mutable_pairs());
      Write(rewards.tallies.players, set.mutable_players());
      Write(rewards.tallies.arms, set.mutable_arms());
    }
  }

  bool more_left() const { return more_left_; }

 private:
  template <typename T>
  std::span<const T> Stretch(const std::vector<T>& list) {
    more_left_ |= list.size() > first_ + kItemsPerPart;
    const std::span<const T> rest =
        std::span(list).subspan(std::min(first_, list.size()));
    return rest.first(std::min(kItemsPerPart, rest.size()));
  }

  template <typename T>
  void Write(const std::vector<T>& from, RepeatedField<T>* to) {
    const std::span<const T> items = Stretch(from);
    to->Add(items.begin(), items.end());
  }

  void Write(const std::vector<Tally>& from, store::Tallies* to) {
    for (const Tally& tally : Stretch(from)) {
      to->add_counts(tally.count);
      to->add_sums(tally.sum);
      to->add_sums_of_squares(tally.squares);
    }
  }

  void Write(const Stage& from, store::Stage* to) {
    Write(from.pairs, to->mutable_pairs());
    Write(from.tallies.players, to->mutable_players());
    Write(from.tallies.arms, to->mutable_arms());
    if (first_ > 0) return;
    to->set_rounds(from.rounds);
    for (const Batch& batch : from.batches) {
      store::Batch& added = *to->add_batches();
      added.mutable_pairs()->Add(batch.pairs.begin(), batch.pairs.end());
      added.mutable_counts()->Add(batch.counts.begin(), batch.counts.end());
      added.set_repeats(batch.repeats);
      added.set_cover_size(batch.cover_size);
    }
  }

  template <typename T, typename List>
  void Write(const std::map<std::string, std::vector<T>>& from,
             google::protobuf::RepeatedPtrField<List>* to) {
    for (const auto& [name, values] : from) {
      List& list = *to->Add();
      list.set_name(name);
      Write(values, list.mutable_values());
    }
  }

  size_t first_;
  bool more_left_ = false;
};

template <typename From, typename To>
void Append(const RepeatedField<From>& from, std::vector<To>& to) {
  to.insert(to.end(), from.begin(), from.end());
}

absl::Status Append(const store::Tallies& from, std::vector<Tally>& to) {
  if (from.sums_size() != from.counts_size() ||
      from.sums_of_squares_size() != from.counts_size()) {
    return DataLoss("the stored tallies have lists of different lengths");
  }
  for (int i = 0; i < from.counts_size(); ++i)
    to.push_back({from.counts(i), from.sums(i), from.sums_of_squares(i)});
  return absl::OkStatus();
}

absl::Status Append(const store::Stage& from, Stage& to) {
  Append(from.pairs(), to.pairs);
  if (from.rounds() != 0) to.rounds = from.rounds();
  for (const store::Batch& batch : from.batches()) {
    Batch& added = to.batches.emplace_back(
        Batch{.repeats = batch.repeats(), .cover_size = batch.cover_size()});
    Append(batch.pairs(), added.pairs);
    Append(batch.counts(), added.counts);
  }
  RETURN_IF_ERROR(Append(from.players(), to.tallies.players));
  return Append(from.arms(), to.tallies.arms);
}

absl::Status AppendHistory(const store::Snapshot& from, LearnerState& to) {
  to.history.resize(from.history_size());
  for (auto set = to.history.begin(); const auto& part : from.history()) {
    set->name = part.name();
    set->fingerprint = part.fingerprint();
    Append(part.pairs(), set->rewards.pairs);
    RETURN_IF_ERROR(Append(part.players(), set->rewards.tallies.players));
    RETURN_IF_ERROR(Append(part.arms(), set->rewards.tallies.arms));
    ++set;
  }
  RETURN_IF_ERROR(Append(from.own_players(), to.own_tallies.players));
  return Append(from.own_arms(), to.own_tallies.arms);
}

// Under the names that the algorithms now give these lists.
void AppendFormat1(const store::Strategy& from, SavedState& to) {
  Append(from.eliminated(), to.integers["eliminated"]);
  Append(from.next_checks(), to.integers["next_checks"]);
  Append(from.player_scores(), to.reals["player_scores"]);
  Append(from.arm_scores(), to.reals["arm_scores"]);
  if (from.has_reserve()) to.reals["reserve"] = {from.reserve()};
  std::vector<int64_t>& claims = to.integers["claims"];
  std::vector<double>& money = to.reals["money"];
  for (const store::Account& each : from.accounts()) {
    claims.insert(claims.end(), {each.of_arm(), each.better(), each.worse()});
    money.insert(money.end(), {each.principal(), each.wealth()});
  }
}

// Format 1 kept plain squares. What rounding may have added to them is taken
// off too, so that it cannot pass for noise.
void MoveSquaresToMean(Tallies& tallies) {
  for (const Side side : {Side::kPlayers, Side::kArms}) {
    for (Tally& tally : tallies.of(side)) {
      if (tally.count <= 0) continue;
      const double rounding = static_cast<double>(tally.count) * 0x1p-50;
      tally.squares = std::max(
          0.0, tally.squares * (1 - rounding) - tally.sum * tally.mean());
    }
  }
}

}  // namespace

std::string EncodeSnapshot(const LearnerState& state,
                           const SavedState& strategy) {
  std::string blobs;
  for (size_t first = 0;; first += kItemsPerPart) {
    store::Snapshot part;
    PartWriter writer(first);
    writer.Write(state, strategy, part);
    const std::string blob = ToBlob(part);
    if (blob.empty()) return "";
    blobs += blob;
    if (!writer.more_left()) return blobs;
  }
}

absl::StatusOr<LearnerState> DecodeSnapshot(std::string_view blob,
                                            bool bounded) {
  LearnerState state;
  bool squares_about_mean = false;
  do {
    store::Snapshot part;
    RETURN_IF_ERROR(FromFirstBlob(blob, part));
    RETURN_IF_ERROR(Append(part.players(), state.tallies.players));
    RETURN_IF_ERROR(Append(part.arms(), state.tallies.arms));
    Append(part.asked(), state.asked);
    Append(part.owed(), state.pairs_to_retry);
    RETURN_IF_ERROR(Append(part.stage(), state.stage));
    RETURN_IF_ERROR(AppendHistory(part, state));
    if (part.has_strategy()) AppendFormat1(part.strategy(), state.strategy);
    for (const store::IntegerList& list : part.integers())
      Append(list.values(), state.strategy.integers[list.name()]);
    for (const store::RealList& list : part.reals())
      Append(list.values(), state.strategy.reals[list.name()]);
    squares_about_mean = part.squares_about_mean();
  } while (!blob.empty());
  if (!bounded && !squares_about_mean) {
    MoveSquaresToMean(state.tallies);
    MoveSquaresToMean(state.stage.tallies);
  }
  return state;
}

}  // namespace stablemate
