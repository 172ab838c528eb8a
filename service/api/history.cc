#include "service/api/history.h"

#include <algorithm>
#include <bit>
#include <iterator>
#include <map>
#include <string_view>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "engine/base/mix.h"
#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"
#include "service/api/convert.h"

namespace stablemate {
namespace {

struct Row {
  PairId pair;
  double reward;
  double arm_reward;

  auto operator<=>(const Row&) const = default;
};

class PairFinder {
 public:
  explicit PairFinder(const Market& market) : market_(market) {
    for (PlayerId player = 0; player < market.num_players(); ++player)
      players_[market.player_name(player)] = player;
    for (ArmId arm = 0; arm < market.num_arms(); ++arm)
      arms_[market.arm_name(arm)] = arm;
  }

  absl::StatusOr<PairId> operator()(const v1::PairRewards& entry) const {
    const auto player = players_.find(entry.player());
    const auto arm = arms_.find(entry.arm());
    if (player == players_.end())
      return Invalid(Message("unknown_player",
                             "the market has no player {player}",
                             Name{entry.player()}));
    if (arm == arms_.end())
      return Invalid(Message("unknown_arm", "the market has no arm {arm}",
                             Name{entry.arm()}));
    const PairId pair = market_.FindPair(player->second, arm->second);
    if (pair != kNoPair) return pair;
    return Invalid(
        Message("pair_not_allowed",
                "the market does not allow player {player} with arm {arm}",
                Name{entry.player()}, Name{entry.arm()}));
  }

 private:
  const Market& market_;
  absl::flat_hash_map<std::string_view, PlayerId> players_;
  absl::flat_hash_map<std::string_view, ArmId> arms_;
};

absl::Status CheckRewards(const v1::PairRewards& entry,
                          const Settings& settings) {
  const int count = entry.rewards_size();
  if (!entry.arm_rewards().empty())
    RETURN_IF_ERROR(settings.CheckTakesArmRewards());
  if (settings.two_sided && entry.arm_rewards_size() != count) {
    return Invalid(
        Message("arm_rewards_missing",
                "a two-sided study needs an arm reward with each reward"));
  }
  if (entry.trials_size() != entry.batch_ids_size() ||
      (!entry.trials().empty() && entry.trials_size() != count))
    return Invalid(
        Message("history_trials_incomplete",
                "give a batch id and a trial for each reward, or for none"));
  for (const auto* rewards : {&entry.rewards(), &entry.arm_rewards()}) {
    for (const double reward : *rewards)
      RETURN_IF_ERROR(settings.scale.Check(reward));
  }
  return absl::OkStatus();
}

// Adding 0 turns -0 into 0, which has other bits.
Row RowOf(PairId pair, const v1::PairRewards& entry, int index) {
  return {pair, entry.rewards(index) + 0.0,
          entry.arm_rewards().empty() ? 0 : entry.arm_rewards(index) + 0.0};
}

// A set's fingerprint is the sum of these. It is stored, so it must not change,
// and it uses indices that no update of the market moves.
uint64_t Hash(const Market& market, const Row& row) {
  uint64_t hash = 0;
  for (const uint64_t word : {static_cast<uint64_t>(market.player_of(row.pair)),
                              static_cast<uint64_t>(market.arm_of(row.pair)),
                              std::bit_cast<uint64_t>(row.reward),
                              std::bit_cast<uint64_t>(row.arm_reward)}) {
    hash = Mix(hash + word);
  }
  return hash;
}

// The players' rewards in their order, by the names of the player and the arm.
using RewardsByName = std::map<std::pair<std::string_view, std::string_view>,
                               std::vector<double>>;

RewardsByName GroupByName(const v1::History& history) {
  RewardsByName groups;
  for (const v1::PairRewards& entry : history.pairs())
    std::ranges::copy(
        entry.rewards(),
        std::back_inserter(groups[{entry.player(), entry.arm()}]));
  return groups;
}

}  // namespace

absl::StatusOr<HistorySet> ToHistorySet(const v1::History& history,
                                        const Market& market,
                                        const Settings& settings) {
  HistorySet set{history.name().empty() ? "history" : history.name()};
  if (set.name.size() > kMaxNameBytes) {
    return Invalid(
        Message("history_name_too_long",
                "the history's name {history} is longer than {limit} bytes",
                Name{set.name}, kMaxNameBytes));
  }
  if (history.pairs().empty()) return set;
  const auto refuse = [&set](const Message& cause) {
    return Invalid(
        cause.WithPrefix(Phrase("history {history}: ", Name{set.name})));
  };
  const PairFinder find(market);
  std::vector<Row> rows;
  for (const v1::PairRewards& entry : history.pairs()) {
    const absl::StatusOr<PairId> pair = find(entry);
    if (!pair.ok()) return refuse(MessageOf(pair.status()));
    if (const absl::Status status = CheckRewards(entry, settings); !status.ok())
      return refuse(MessageOf(status).WithPrefix(
          Phrase("{pair}: ", market.PairPhrase(*pair))));
    for (int i = 0; i < entry.rewards_size(); ++i)
      rows.push_back(RowOf(*pair, entry, i));
  }
  std::ranges::sort(rows);
  const RewardScale& scale = settings.scale;
  auto& [pairs, tallies] = set.rewards;
  for (const Row& row : rows) {
    if (pairs.empty() || pairs.back() != row.pair) {
      pairs.push_back(row.pair);
      tallies.players.emplace_back();
      if (settings.two_sided) tallies.arms.emplace_back();
    }
    tallies.players.back().Add(scale.FromUser(row.reward), scale.bounded());
    if (settings.two_sided)
      tallies.arms.back().Add(scale.FromUser(row.arm_reward), scale.bounded());
    set.fingerprint += Hash(market, row);
  }
  return set;
}

bool BeginAlike(const v1::History& a, const v1::History& b) {
  constexpr int64_t kLeastToRecognise = 20;
  const RewardsByName of_b = GroupByName(b);
  int64_t compared = 0;
  int64_t equal = 0;
  for (const auto& [names, rewards] : GroupByName(a)) {
    const auto other = of_b.find(names);
    if (other == of_b.end()) continue;
    for (size_t i = 0; i < std::min(rewards.size(), other->second.size());
         ++i, ++compared)
      equal += rewards[i] == other->second[i] ? 1 : 0;
  }
  return equal >= kLeastToRecognise && 20 * equal >= 19 * compared;
}

std::vector<Message> DescribeLosses(const v1::History& before,
                                    const v1::History& after) {
  constexpr int64_t kMostListed = 20;
  RewardsByName kept = GroupByName(after);
  std::vector<Message> lines;
  int64_t losses = 0;
  for (auto& [names, rewards] : GroupByName(before)) {
    std::ranges::sort(rewards);
    std::ranges::sort(kept[names]);
    std::vector<double> lost;
    std::ranges::set_difference(rewards, kept[names], std::back_inserter(lost));
    for (const double reward : lost) {
      if (++losses > kMostListed) continue;
      lines.push_back(Message("history_lost_reward",
                              "it no longer has the reward {reward} of player "
                              "{player} with arm {arm}",
                              AllDigitsPhrase("reward", reward),
                              Name{names.first}, Name{names.second}));
    }
  }
  if (losses > kMostListed)
    lines.push_back(Message("history_lost_more", "it has lost {count} more",
                            losses - kMostListed));
  return lines;
}

bool HistoryParts::Next(v1::History& part) {
  if (entry_ == whole_.pairs_size()) return false;
  part.set_name(whole_.name());
  part.set_replayed(whole_.replayed());
  // A reward takes at most 36 bytes, and an entry's names about as many as 12.
  for (int room = 1 << 16; room > 0 && entry_ < whole_.pairs_size();
       room -= 12) {
    const v1::PairRewards& from = whole_.pairs(entry_);
    const int end = std::min(from.rewards_size(), reward_ + room);
    const auto copy = [&](const auto& list, auto* to) {
      if (list.size() >= end)
        to->Add(list.begin() + reward_, list.begin() + end);
    };
    v1::PairRewards& to = *part.add_pairs();
    to.set_player(from.player());
    to.set_arm(from.arm());
    copy(from.rewards(), to.mutable_rewards());
    copy(from.arm_rewards(), to.mutable_arm_rewards());
    copy(from.batch_ids(), to.mutable_batch_ids());
    copy(from.trials(), to.mutable_trials());
    room -= end - reward_;
    reward_ = end == from.rewards_size() ? 0 : end;
    if (end == from.rewards_size()) ++entry_;
  }
  return true;
}

std::vector<v1::Report> SampleClaimedAnswers(const v1::History& history,
                                             const Market& market) {
  constexpr int64_t kSampleSize = 40;
  int64_t claims = 0;
  for (const v1::PairRewards& entry : history.pairs())
    claims += std::ranges::count_if(entry.batch_ids(),
                                    [](int64_t id) { return id > 0; });
  const PairFinder find(market);
  std::vector<v1::Report> reports;
  int64_t seen = 0;
  for (const v1::PairRewards& entry : history.pairs()) {
    for (int i = 0; i < entry.batch_ids_size(); ++i) {
      if (entry.batch_ids(i) <= 0 || seen++ % (claims / kSampleSize + 1) != 0)
        continue;
      const PairId pair = *find(entry);
      const bool two_sided = !entry.arm_rewards().empty();
      AddToReport({.batch = entry.batch_ids(i),
                   .player = market.player_of(pair),
                   .arm = market.arm_of(pair),
                   .number = entry.trials(i),
                   .reward = entry.rewards(i),
                   .arm_reward = two_sided ? entry.arm_rewards(i) : 0},
                  two_sided, reports.emplace_back());
    }
  }
  std::ranges::sort(reports, {}, &v1::Report::batch_id);
  return reports;
}

}  // namespace stablemate
