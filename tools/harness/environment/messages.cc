#include "tools/harness/environment/messages.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/base/mix.h"
#include "engine/base/number_phrase.h"
#include "engine/base/status_macros.h"
#include "engine/market/stable_matching.h"
#include "service/api/convert.h"
#include "tools/harness/environment/contender.h"

namespace stablemate {
namespace {

template <typename T>
std::optional<T> If(bool present, T value) {
  return present ? std::optional(value) : std::nullopt;
}

Recipe FromProto(const v1::Family& family) {
  return {.family = family.name(),
          .players = family.players(),
          .arms = If(family.has_arms(), family.arms()),
          .setting = If(family.has_setting(), family.setting()),
          .capacity = family.has_capacity() ? family.capacity() : 1,
          .gap = If(family.has_gap(), family.gap()),
          .worst_mean = If(family.has_worst_mean(), family.worst_mean()),
          .correlation = If(family.has_correlation(), family.correlation()),
          .two_sided = family.two_sided()};
}

int PlaceInTable(const Market& market, PairId pair) {
  return market.player_of(pair) * market.num_arms() + market.arm_of(pair);
}

// An arm that does not list the player gives kNoPair.
absl::StatusOr<Matching> PairsOf(const Market& market,
                                 const v1::Assignment& assignment) {
  if (assignment.arms_size() != market.num_players()) {
    return Invalid(Message(
        "wrong_arm_count",
        "expected an arm, or -1, for each of {players}, but got {count}",
        CountedPhrase("players", market.num_players(), "player"),
        assignment.arms_size()));
  }
  Matching pairs(market.num_players());
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    const ArmId arm = assignment.arms(player);
    if (arm < -1 || arm >= market.num_arms()) {
      return Invalid(Message("arm_index_out_of_range",
                             "player {player_index} has arm {arm_index}, but "
                             "arms run from 0 to {last}, and -1 is none",
                             player, arm, market.num_arms() - 1));
    }
    pairs[player] = market.FindPair(player, arm);
  }
  return pairs;
}

absl::StatusOr<std::vector<double>> ByPair(
    const Market& market, const google::protobuf::RepeatedField<double>& table,
    const char* whose) {
  if (table.size() != market.num_players() * market.num_arms()) {
    return Invalid(Message(
        "wrong_score_count",
        "expected {players} x {arms} scores of the {side}, but got {count}",
        market.num_players(), market.num_arms(), whose, table.size()));
  }
  std::vector<double> scores(market.num_pairs());
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    scores[pair] = table[PlaceInTable(market, pair)];
    if (std::isnan(scores[pair])) {
      return Invalid(
          Message(
              "score_is_nan",
              "the score of player {player_index} and arm {arm_index} is NaN",
              market.player_of(pair), market.arm_of(pair))
              .WithRemedy("give a pair without rewards an infinite one"));
    }
  }
  return scores;
}

void WriteArms(const Market& market, const Matching& matching,
               google::protobuf::RepeatedField<int32_t>& arms) {
  for (const PairId pair : matching)
    arms.Add(pair == kNoPair ? -1 : market.arm_of(pair));
}

}  // namespace

absl::Status CheckFitsMessage(int64_t players, int64_t arms) {
  constexpr int64_t kLargestTable = 250'000;
  // Its names must fit too, and may have 200 bytes each.
  constexpr int64_t kMostAgents = 10'000;
  if (players * arms <= kLargestTable && players + arms <= kMostAgents)
    return absl::OkStatus();
  return ResourceExhausted(
      Message("environment_too_large",
              "an environment takes at most {most_pairs} players times arms, "
              "and {most_agents} players plus arms, not {players} x {arms}",
              kLargestTable, kMostAgents, players, arms)
          .WithRemedy("`experiment` takes larger markets"));
}

absl::StatusOr<Run> FromProto(const v1::Problem& message,
                              const std::shared_ptr<const Problem>& own) {
  Run run{.problem = own, .seed = message.seed()};
  ASSIGN_OR_RETURN(
      run.checkpoints,
      CheckpointsUpTo(message.horizon(), {message.checkpoints().begin(),
                                          message.checkpoints().end()}));
  if (message.instance() < 0)
    return Invalid(Message("invalid_instance",
                           "instances count from 0, not {value}",
                           message.instance()));
  const auto seed_instance = [&](int players, int setting) {
    if (message.has_instance())
      run.seed = RunSeed(run.seed, players, setting, message.instance());
  };
  if (!message.has_family()) {
    if (own == nullptr) {
      return Invalid(Message("family_needed",
                             "name a family ({choices}), since this server has "
                             "no market of its own",
                             FamilyNames()));
    }
    if (message.has_market_seed())
      return Invalid(
          Message("market_seed_without_family",
                  "a market seed is for a family, not for a given market"));
    seed_instance(own->market->num_players(), 0);
    return run;
  }
  const v1::Family& family = message.family();
  const Recipe recipe = FromProto(family);
  RETURN_IF_ERROR(CheckRecipe(recipe));
  RETURN_IF_ERROR(
      CheckFitsMessage(recipe.players, recipe.arms.value_or(recipe.players)));
  seed_instance(recipe.players,
                recipe.family == kPaperFamily ? recipe.setting.value_or(1) : 0);
  ASSIGN_OR_RETURN(
      run.problem,
      Problem::Generate(
          recipe, {.noise_sd = If(family.has_noise_sd(), family.noise_sd())},
          message.has_market_seed() ? message.market_seed() : run.seed));
  return run;
}

absl::StatusOr<Matching> FromProto(const Market& market,
                                   const v1::Assignment& matching) {
  ASSIGN_OR_RETURN(Matching pairs, PairsOf(market, matching));
  std::vector<int> taken(market.num_arms());
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    const ArmId arm = matching.arms(player);
    if (arm == -1) continue;
    if (pairs[player] != kNoPair && ++taken[arm] <= market.capacity(arm))
      continue;
    const Phrase named("arm {arm_index} ({arm})", arm,
                       Name{market.arm_name(arm)});
    if (pairs[player] == kNoPair) {
      return Invalid(
          Message("pair_not_allowed",
                  "{arm} does not accept player {player_index} ({player})",
                  named, player, Name{market.player_name(player)}));
    }
    return Invalid(Message(
        "arm_over_capacity", "{arm} has {seats}, but is given {players}", named,
        CountedPhrase("seats", market.capacity(arm), "seat"),
        CountedPhrase("players", std::ranges::count(matching.arms(), arm),
                      "player")));
  }
  return pairs;
}

absl::StatusOr<Matching> FromProto(const Problem& problem,
                                   const v1::Move& move) {
  if (move.has_matching()) return FromProto(*problem.market, move.matching());
  if (move.has_proposals()) return PairsOf(*problem.market, move.proposals());
  if (move.has_scores()) return Solve(problem, move.scores(), Side::kPlayers);
  return Invalid(
      Message("move_empty", "a move needs a matching, proposals or scores"));
}

absl::StatusOr<Matching> Solve(const Problem& problem,
                               const v1::ScoreTables& scores, Side proposers) {
  const Market& market = *problem.market;
  BySide<double> by_pair;
  ASSIGN_OR_RETURN(by_pair.players,
                   ByPair(market, scores.players(), "players"));
  if (problem.two_sided()) {
    ASSIGN_OR_RETURN(by_pair.arms, ByPair(market, scores.arms(),
                                          "arms in this two-sided market"));
  } else if (!scores.arms().empty()) {
    return Invalid(
        Message("arm_scores_not_taken",
                "the arms follow their rankings here, and take no scores"));
  }
  return DeferredAcceptance({market, by_pair.players, by_pair.arms}, proposers);
}

v1::Assignment ToProto(const Market& market, const Matching& matching) {
  v1::Assignment message;
  WriteArms(market, matching, *message.mutable_arms());
  return message;
}

v1::Score ToProto(const Market& market, const Score& score, uint64_t seed) {
  v1::Score message;
  for (const Measures& measures : score.checkpoints) {
    v1::Measures& out = *message.add_checkpoints();
    out.set_round(measures.round);
    out.set_regret(measures.regret);
    out.set_pessimal_regret(measures.pessimal_regret);
    out.set_total_regret(measures.total_regret);
    out.set_unstable_rounds(measures.unstable_rounds);
    out.set_rounds_not_optimal(measures.rounds_not_optimal);
    out.set_envy(measures.envy);
    out.set_share_right(measures.share_right);
  }
  *message.mutable_answer() = ToProto(market, score.answer);
  message.set_correct(score.correct);
  message.set_stopped(score.stopped);
  message.set_matchings(score.matchings);
  message.set_rewards(score.rewards);
  message.set_run_seed(seed);
  return message;
}

v1::ResetResponse Describe(const Run& run) {
  const Problem& problem = *run.problem;
  v1::ResetResponse response;
  *response.mutable_market() = ToProto(*problem.market);
  response.mutable_accepted_rewards()->set_low(problem.scale.least());
  response.mutable_accepted_rewards()->set_high(problem.scale.most());
  if (problem.scale.noise_sd) response.set_noise_sd(*problem.scale.noise_sd);
  response.set_two_sided(problem.two_sided());
  response.set_minimize(problem.scale.minimize);
  response.mutable_checkpoints()->Add(run.checkpoints.begin(),
                                      run.checkpoints.end());
  response.set_learner_seed(static_cast<uint32_t>(Mix(~run.seed)));
  for (const std::string& name : DefaultContenders(problem.two_sided()))
    response.add_default_learners(name);
  return response;
}

void WriteLastRound(const Episode& episode, v1::RoundOutcome& outcome) {
  WriteArms(*episode.problem().market, episode.experience().last,
            *outcome.mutable_arms());
  const auto& [players, arms] = episode.rewards();
  outcome.mutable_rewards()->Add(players.begin(), players.end());
  outcome.mutable_arm_rewards()->Add(arms.begin(), arms.end());
}

void WriteTruth(const Problem& problem, v1::DeclareResponse& response) {
  const Market& market = *problem.market;
  response.mutable_means()->Resize(market.num_players() * market.num_arms(),
                                   NAN);
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    response.set_means(PlaceInTable(market, pair),
                       problem.sign() * problem.values.players[pair]);
  }
  *response.mutable_optimal() = ToProto(market, problem.optimal);
}

}  // namespace stablemate
