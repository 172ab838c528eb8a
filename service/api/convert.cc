#include "service/api/convert.h"

#include <algorithm>
#include <cmath>
#include <string>
#include <string_view>

#include "absl/container/flat_hash_map.h"
#include "engine/algorithm/algorithm.h"
#include "engine/algorithm/setting_table.h"
#include "engine/base/status_macros.h"
#include "engine/market/stable_matching.h"
#include "proto/server_level.h"

namespace stablemate {
namespace {

// The API's enums are the engine's, in order, after UNSPECIFIED.
template <typename Proto, typename Engine>
constexpr Proto ToMessageEnum(Engine value) {
  return static_cast<Proto>(static_cast<int>(value) + 1);
}

static_assert(ToMessageEnum<v1::StopReason>(StopReason::kNoiseConflict) ==
              v1::STOP_REASON_NOISE_CONFLICT);
static_assert(ToMessageEnum<v1::UnmatchedReason>(UnmatchedReason::kOutranked) ==
              v1::UnmatchedReason_MAX);
static_assert(ToMessageEnum<v1::Side>(Side::kArms) == v1::Side_MAX);

const google::protobuf::FieldDescriptor* FieldOf(const SettingInfo& setting) {
  return v1::Settings::descriptor()->FindFieldByName(setting.name);
}

std::optional<StopReason> FromProto(v1::StopReason reason) {
  switch (reason) {
    case v1::STOP_REASON_UNSPECIFIED:
      return std::nullopt;
    case v1::STOP_REASON_CERTIFIED:
      return StopReason::kCertified;
    case v1::STOP_REASON_NOISE_CONFLICT:
      return StopReason::kNoiseConflict;
    default:
      return StopReason::kBudgetSpent;
  }
}

// Null if no algorithm has that number.
const Algorithm* AlgorithmNumbered(int number) {
  const auto found =
      std::ranges::find(Algorithms(), number, &Algorithm::number);
  return found == Algorithms().end() ? nullptr : &*found;
}

std::vector<double> PriorFrom(
    const google::protobuf::RepeatedField<double>& values) {
  std::vector<double> prior(values.begin(), values.end());
  std::ranges::replace_if(
      prior, [](double value) { return std::isnan(value); }, kNoPrior);
  return prior;
}

void AddPrior(std::span<const double> prior, PairId pair,
              google::protobuf::RepeatedField<double>& values) {
  if (!prior.empty()) values.Add(prior[pair] == kNoPrior ? NAN : prior[pair]);
}

}  // namespace

absl::StatusOr<MarketSpec> FromProto(const v1::Market& market) {
  MarketSpec spec{.players = {market.players().begin(), market.players().end()},
                  .prior_is_ranks = market.prior_is_ranks()};
  absl::flat_hash_map<std::string_view, PlayerId> index;
  for (PlayerId player = 0; player < market.players_size(); ++player)
    index.emplace(market.players(player), player);
  for (const v1::Arm& arm : market.arms()) {
    if (!arm.ranking_indices().empty() &&
        (!arm.ranking().empty() || market.players().empty())) {
      return Invalid(Message("ranking_indices_not_allowed",
                             "arm {arm} has ranking indices, which need the "
                             "market's players and no ranking by name",
                             Name{arm.name()}));
    }
    ArmSpec& added = spec.arms.emplace_back(
        ArmSpec{.name = arm.name(),
                .capacity = arm.has_capacity() ? arm.capacity() : 1,
                .ranking = {arm.ranking_indices().begin(),
                            arm.ranking_indices().end()}});
    added.prior = {PriorFrom(arm.prior()), PriorFrom(arm.arm_prior())};
    for (const std::string& name : arm.ranking()) {
      const auto [entry, is_new] = index.emplace(name, spec.players.size());
      if (is_new && !market.players().empty()) {
        return Invalid(Message(
            "ranking_unknown_player",
            "arm {arm} ranks {player}, who is not one of the market's players",
            Name{arm.name()}, Name{name}));
      }
      if (is_new) spec.players.push_back(name);
      added.ranking.push_back(entry->second);
    }
  }
  return spec;
}

absl::StatusOr<std::shared_ptr<const Market>> MakeMarket(
    const v1::Market& market) {
  ASSIGN_OR_RETURN(MarketSpec spec, FromProto(market));
  ASSIGN_OR_RETURN(Market made, Market::Create(std::move(spec)));
  return std::make_shared<const Market>(std::move(made));
}

v1::Market ToProto(const Market& market) {
  v1::Market message;
  for (PlayerId player = 0; player < market.num_players(); ++player)
    message.add_players(market.player_name(player));
  for (ArmId arm = 0; arm < market.num_arms(); ++arm) {
    v1::Arm& added = *message.add_arms();
    added.set_name(market.arm_name(arm));
    added.set_capacity(market.capacity(arm));
    for (const PairId pair : market.pairs_of_arm(arm)) {
      added.add_ranking_indices(market.player_of(pair));
      AddPrior(market.prior().players, pair, *added.mutable_prior());
      AddPrior(market.prior().arms, pair, *added.mutable_arm_prior());
    }
  }
  message.set_prior_is_ranks(market.prior_is_ranks());
  return message;
}

absl::StatusOr<Settings> FromProto(const v1::Settings& settings) {
  Settings result;
  if (const int number = settings.algorithm();
      number != v1::ALGORITHM_UNSPECIFIED) {
    const Algorithm* found = AlgorithmNumbered(number);
    if (found == nullptr)
      return Invalid(Message("unknown_algorithm_number",
                             "unknown algorithm number {number}", number));
    result.algorithm = found->name;
  }
  if (settings.has_noise_sd_auto() && !settings.noise_sd_auto())
    return Invalid(Message("invalid_noise_sd_auto",
                           "{option} must be true, or unset",
                           Option{"noise_sd_auto"}));
  if (settings.has_reward_range())
    result.scale = {settings.reward_range().low(),
                    settings.reward_range().high()};
  const google::protobuf::Reflection& fields = *v1::Settings::GetReflection();
  for (const SettingInfo& setting : SettingTable()) {
    const auto* field = FieldOf(setting);
    if (!fields.HasField(settings, field)) continue;
    std::visit(
        [&]<typename T>(T* value) {
          if constexpr (std::is_same_v<T, bool>) {
            *value = fields.GetBool(settings, field);
          } else if constexpr (std::is_same_v<T, int64_t>) {
            *value = fields.GetInt64(settings, field);
          } else {
            *value = fields.GetDouble(settings, field);
          }
        },
        setting.field(result));
  }
  RETURN_IF_ERROR(ValidateSettings(result));
  return result;
}

v1::Settings ToProto(Settings settings) {
  v1::Settings message;
  message.set_algorithm(
      static_cast<v1::Algorithm>(AlgorithmOf(settings).number));
  if (settings.scale.bounded()) {
    message.mutable_reward_range()->set_low(settings.scale.low);
    message.mutable_reward_range()->set_high(settings.scale.high);
  }
  const google::protobuf::Reflection& fields = *v1::Settings::GetReflection();
  for (const SettingInfo& setting : SettingTable()) {
    std::visit(
        [&, field = FieldOf(setting)]<typename T>(T* value) {
          if constexpr (std::is_same_v<T, bool>) {
            if (*value) fields.SetBool(&message, field, true);
          } else if constexpr (std::is_same_v<T, int64_t>) {
            fields.SetInt64(&message, field, *value);
          } else if (const std::optional<double> real = *value) {
            fields.SetDouble(&message, field, *real);
          }
        },
        setting.field(settings));
  }
  return message;
}

const Algorithm& AlgorithmOf(const v1::Settings& settings) {
  static const auto* const unknown = new Algorithm();
  const Algorithm* found = AlgorithmNumbered(settings.algorithm());
  return found == nullptr ? *unknown : *found;
}

void SetStopReason(v1::StopReason reason, v1::Progress& progress) {
  progress.set_stop_reason(reason);
  progress.set_status(reason == v1::STOP_REASON_UNSPECIFIED
                          ? v1::STUDY_STATUS_RUNNING
                      : reason == v1::STOP_REASON_CERTIFIED
                          ? v1::STUDY_STATUS_CERTIFIED
                          : v1::STUDY_STATUS_BUDGET_EXHAUSTED);
}

Progress FromProto(const v1::Progress& progress) {
  Progress result{.stop_reason = FromProto(StopReasonOf(progress)),
                  .matchings = progress.matchings(),
                  .rounds = progress.rounds(),
                  .batches = progress.batches(),
                  .rewards = progress.rewards(),
                  .missing_rewards = progress.missing_rewards(),
                  .history_rewards = progress.history_rewards()};
  if (progress.has_open_comparisons())
    result.open_comparisons = progress.open_comparisons();
  if (progress.has_estimated_matchings_left())
    result.estimated_matchings_left = progress.estimated_matchings_left();
  if (progress.has_suggested_tolerance())
    result.suggested_tolerance = progress.suggested_tolerance();
  if (progress.has_noise_conflict()) {
    const v1::NoiseConflict& conflict = progress.noise_conflict();
    result.noise_conflict = {conflict.observed_sd(), conflict.samples(),
                             conflict.message()};
  }
  return result;
}

v1::Progress ToProto(const Progress& progress) {
  v1::Progress message;
  SetStopReason(progress.stop_reason
                    ? ToMessageEnum<v1::StopReason>(*progress.stop_reason)
                    : v1::STOP_REASON_UNSPECIFIED,
                message);
  message.set_matchings(progress.matchings);
  message.set_rounds(progress.rounds);
  message.set_batches(progress.batches);
  message.set_rewards(progress.rewards);
  message.set_missing_rewards(progress.missing_rewards);
  message.set_history_rewards(progress.history_rewards);
  if (progress.open_comparisons)
    message.set_open_comparisons(*progress.open_comparisons);
  if (progress.estimated_matchings_left)
    message.set_estimated_matchings_left(*progress.estimated_matchings_left);
  if (progress.suggested_tolerance)
    message.set_suggested_tolerance(*progress.suggested_tolerance);
  if (const auto& conflict = progress.noise_conflict) {
    message.mutable_noise_conflict()->set_observed_sd(conflict->observed_sd);
    message.mutable_noise_conflict()->set_samples(conflict->samples);
    message.mutable_noise_conflict()->set_message(conflict->message);
  }
  return message;
}

void SetSettings(const Settings& settings, v1::Study& study) {
  *study.mutable_settings() = ToProto(settings);
  study.mutable_accepted_rewards()->set_low(settings.scale.least());
  study.mutable_accepted_rewards()->set_high(settings.scale.most());
  study.set_api_level(kApiLevel);
}

void SetSizes(const Market& market, v1::Study& study) {
  study.set_player_count(market.num_players());
  study.set_arm_count(market.num_arms());
  study.set_pair_count(market.num_allowed_pairs());
  study.set_former_player_count(
      static_cast<int32_t>(market.players_who_left().size()));
  study.set_former_arm_count(
      static_cast<int32_t>(market.arms_that_left().size()));
}

v1::Study ToStudyProto(const Market& market, const Settings& settings) {
  v1::Study message;
  SetSettings(settings, message);
  SetSizes(market, message);
  return message;
}

void AddToReport(const TrialOutcome& trial, bool two_sided,
                 v1::Report& report) {
  report.set_batch_id(trial.batch);
  v1::Outcome& outcome = *report.add_outcomes();
  v1::Matching& matching = *outcome.mutable_matching();
  matching.add_players(trial.player);
  matching.add_arms(trial.arm);
  matching.add_asked_before(trial.number);
  matching.set_repeats(1);
  outcome.add_rewards(trial.reward);
  if (two_sided) outcome.add_arm_rewards(trial.arm_reward);
  if (trial.missing) outcome.add_missing(0);
}

v1::Match ToMatchProto(const Market& market, const Matching& matching,
                       PlayerId player) {
  v1::Match message;
  message.set_player(market.player_name(player));
  if (matching[player] == kNoPair) {
    message.set_unmatched_reason(
        ToMessageEnum<v1::UnmatchedReason>(WhyUnmatched(market, player)));
  } else {
    message.set_arm(market.arm_name(market.arm_of(matching[player])));
  }
  return message;
}

v1::Estimate ToProto(const Estimate& estimate) {
  v1::Estimate message;
  if (estimate.samples == 0) return message;
  message.set_samples(estimate.samples);
  message.set_mean(estimate.mean);
  if (!std::isfinite(estimate.low)) return message;
  message.set_low(estimate.low);
  message.set_high(estimate.high);
  return message;
}

v1::Comparison ToProto(const Market& market, const Comparison& comparison) {
  const Claim& claim = comparison.claim;
  const auto name = [&market](bool of_player,
                              PairId pair) -> const std::string& {
    return of_player ? market.player_name(market.player_of(pair))
                     : market.arm_name(market.arm_of(pair));
  };
  const bool by_player = claim.side == Side::kPlayers;
  v1::Comparison message;
  message.set_side(ToMessageEnum<v1::Side>(claim.side));
  message.set_agent(name(by_player, claim.better));
  message.set_better(name(!by_player, claim.better));
  message.set_worse(name(!by_player, claim.worse));
  message.set_sure(comparison.sure);
  return message;
}

}  // namespace stablemate
