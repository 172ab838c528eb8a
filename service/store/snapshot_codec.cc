#include "service/store/snapshot_codec.h"

#include <utility>
#include <vector>

#include "engine/status_macros.h"
#include "service/store/blob.h"
#include "service/store/snapshot.pb.h"

namespace stablemate {
namespace {

// Frees each list as it goes, so that a large state is never held twice over.
template <typename T>
void Move(std::vector<T>& from, google::protobuf::RepeatedField<T>* to) {
  to->Add(from.begin(), from.end());
  from = std::vector<T>();
}

template <typename T>
std::vector<T> ToVector(const google::protobuf::RepeatedField<T>& field) {
  return {field.begin(), field.end()};
}

void Move(std::vector<Tally>& from, store::Tallies* to) {
  const auto size = static_cast<int>(from.size());
  to->mutable_counts()->Reserve(size);
  to->mutable_sums()->Reserve(size);
  to->mutable_sums_of_squares()->Reserve(size);
  for (const Tally& tally : std::exchange(from, {})) {
    to->add_counts(tally.count);
    to->add_sums(tally.sum);
    to->add_sums_of_squares(tally.sum_of_squares);
  }
}

absl::Status Read(const store::Tallies& from, std::vector<Tally>& to) {
  if (from.sums_size() != from.counts_size() ||
      from.sums_of_squares_size() != from.counts_size()) {
    return absl::DataLossError(
        "the stored tallies have lists of different lengths");
  }
  to.reserve(from.counts_size());
  for (int i = 0; i < from.counts_size(); ++i)
    to.push_back({from.counts(i), from.sums(i), from.sums_of_squares(i)});
  return absl::OkStatus();
}

void Move(Stage& from, store::Stage* to) {
  Move(from.pairs, to->mutable_pairs());
  to->set_rounds(from.rounds);
  Move(from.tallies.players, to->mutable_players());
  Move(from.tallies.arms, to->mutable_arms());
  for (Batch& batch : from.batches) {
    store::Batch& added = *to->add_batches();
    Move(batch.pairs, added.mutable_pairs());
    Move(batch.counts, added.mutable_counts());
    added.set_repeats(batch.repeats);
    added.set_cover_size(batch.cover_size);
  }
}

absl::Status Read(const store::Stage& from, Stage& to) {
  to.pairs = ToVector(from.pairs());
  to.rounds = from.rounds();
  for (const store::Batch& batch : from.batches()) {
    to.batches.push_back({ToVector(batch.pairs()), ToVector(batch.counts()),
                          batch.repeats(), batch.cover_size()});
  }
  RETURN_IF_ERROR(Read(from.players(), to.tallies.players));
  return Read(from.arms(), to.tallies.arms);
}

void Move(StrategyState& from, store::Strategy* to) {
  Move(from.eliminated, to->mutable_eliminated());
  Move(from.next_checks, to->mutable_next_checks());
  Move(from.player_scores, to->mutable_player_scores());
  Move(from.arm_scores, to->mutable_arm_scores());
  to->set_reserve(from.reserve);
  for (const Account& account : from.accounts) {
    store::Account& added = *to->add_accounts();
    added.set_of_arm(account.claim.side == Side::kArms);
    added.set_better(account.claim.better);
    added.set_worse(account.claim.worse);
    added.set_principal(account.principal);
    added.set_wealth(account.wealth);
  }
}

StrategyState Read(const store::Strategy& from) {
  StrategyState state{.eliminated = ToVector(from.eliminated()),
                      .next_checks = ToVector(from.next_checks()),
                      .player_scores = ToVector(from.player_scores()),
                      .arm_scores = ToVector(from.arm_scores()),
                      .reserve = from.reserve()};
  for (const store::Account& account : from.accounts()) {
    const Claim claim{account.of_arm() ? Side::kArms : Side::kPlayers,
                      account.better(), account.worse()};
    state.accounts.push_back({claim, account.principal(), account.wealth()});
  }
  return state;
}

}  // namespace

std::string EncodeSnapshot(LearnerState state) {
  store::Snapshot snapshot;
  Move(state.tallies.players, snapshot.mutable_players());
  Move(state.tallies.arms, snapshot.mutable_arms());
  Move(state.asked, snapshot.mutable_asked());
  Move(state.owed, snapshot.mutable_owed());
  Move(state.stage, snapshot.mutable_stage());
  Move(state.strategy, snapshot.mutable_strategy());
  return ToBlob(snapshot);
}

absl::StatusOr<LearnerState> DecodeSnapshot(std::string_view blob) {
  store::Snapshot snapshot;
  RETURN_IF_ERROR(FromBlob(blob, snapshot));
  LearnerState state{.asked = ToVector(snapshot.asked()),
                     .owed = ToVector(snapshot.owed()),
                     .strategy = Read(snapshot.strategy())};
  RETURN_IF_ERROR(Read(snapshot.players(), state.tallies.players));
  RETURN_IF_ERROR(Read(snapshot.arms(), state.tallies.arms));
  RETURN_IF_ERROR(Read(snapshot.stage(), state.stage));
  return state;
}

}  // namespace stablemate
