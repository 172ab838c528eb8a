#include "tools/harness/environment/play.h"

#include <algorithm>
#include <cmath>
#include <optional>

#include "engine/algorithm/setting_table.h"
#include "engine/market/cover.h"
#include "tools/harness/environment/episode.h"
#include "tools/harness/simulation/in_process.h"

namespace stablemate {
namespace {

double SmallestGap(const Problem& problem) {
  const Market& market = *problem.market;
  double gap = problem.scale.unit();
  const auto visit = [&](const auto& pairs, const std::vector<double>& values) {
    std::vector<double> own;
    for (const PairId pair : pairs) own.push_back(values[pair]);
    std::ranges::sort(own);
    for (size_t i = 1; i < own.size(); ++i)
      gap = std::min(gap, own[i] - own[i - 1]);
  };
  for (PlayerId player = 0; player < market.num_players(); ++player)
    visit(market.pairs_of_player(player), problem.values.players);
  for (ArmId arm = 0; problem.two_sided() && arm < market.num_arms(); ++arm)
    visit(market.pairs_of_arm(arm), problem.values.arms);
  return gap;
}

absl::Status Abandoned() {
  return absl::CancelledError("the run was abandoned");
}

absl::StatusOr<Played> PlayBaseline(Episode episode, const Contender& contender,
                                    uint64_t seed,
                                    absl::FunctionRef<bool()> is_wanted) {
  const std::unique_ptr<Baseline> baseline =
      contender.baseline->make(episode.experience(), contender.values, seed);
  while (episode.rounds_left() > 0) {
    if (episode.rounds_left() % 64 == 0 && !is_wanted()) return Abandoned();
    const Matching& move = baseline->Act();
    if (baseline->HasCommitted()) episode.SetGuess(move);
    episode.Play(move);
  }
  const int64_t horizon = episode.experience().horizon;
  return Played{episode.Finish(), horizon, horizon};
}

// The matchings come in the order in which a server sends them.
void RecordBatch(const Learner& learner, Scorecard& scorecard) {
  const Batch& batch = *learner.Ask();
  Cover cover = MinimumCover(learner.market(), batch.pairs, batch.counts);
  std::ranges::sort(cover);
  for (const std::vector<PairId>& pairs : cover) {
    scorecard.Record(ByPlayer(learner.market(), pairs), batch.repeats,
                     [&learner] { return learner.BestMatching(); });
  }
}

absl::StatusOr<Played> PlayLearner(const Problem& problem,
                                   const Contender& contender, uint64_t seed,
                                   const std::vector<int64_t>& checkpoints,
                                   absl::FunctionRef<bool()> is_wanted) {
  Settings settings = SettingsOn(problem, contender);
  // The default budget would cut a longer horizon short.
  const int64_t budget =
      settings.max_matchings == Settings().max_matchings
          ? checkpoints.back()
          : std::min(settings.max_matchings, checkpoints.back());
  // A budget that grows by checkpoints ends the paper's long batches there.
  settings.max_matchings = contender.algorithm->has_rounds ? 1 : budget;
  ASSIGN_OR_RETURN(const std::unique_ptr<Learner> learner,
                   Learner::Create(problem.market, settings));
  const TableOracle oracle = problem.Oracle(seed);
  ASSIGN_OR_RETURN(InProcessRun run, InProcessRun::Create(*learner, oracle));
  Scorecard scorecard(problem, checkpoints);
  const Progress& progress = learner->progress();
  for (const int64_t checkpoint : checkpoints) {
    if (progress.noise_conflict) break;
    RETURN_IF_ERROR(learner->RaiseBudget(
        std::clamp(checkpoint, learner->settings().max_matchings, budget)));
    while (learner->Ask() != nullptr) {
      if (!is_wanted()) return Abandoned();
      RecordBatch(*learner, scorecard);
      RETURN_IF_ERROR(run.AnswerBatch());
    }
  }
  Score score = scorecard.Finish(learner->BestMatching());
  score.stopped = progress.certified();
  score.correct = KeepsItsPromise(problem, score.answer, settings.tolerance,
                                  ReasonsOf(*learner));
  return Played{score, progress.rounds, progress.batches};
}

}  // namespace

Settings SettingsOn(const Problem& problem, const Contender& contender) {
  Settings settings = contender.settings;
  settings.scale = problem.scale;
  settings.two_sided = problem.two_sided();
  if (contender.algorithm->Takes("min_gap"))
    settings.min_gap = SmallestGap(problem);
  return settings;
}

std::vector<Claim> ReasonsOf(const Learner& learner) {
  std::vector<Claim> reasons;
  if (learner.settings().tolerance == 0) return reasons;
  for (const Comparison& each : learner.Comparisons())
    reasons.push_back(each.claim);
  return reasons;
}

bool KeepsItsPromise(const Problem& problem, const Matching& answer,
                     double tolerance, const std::vector<Claim>& reasons) {
  const auto holds = [&](const Claim& claim) {
    const std::vector<double>& values = problem.values.of(claim.side);
    return values[claim.better] > values[claim.worse] - tolerance;
  };
  return answer == problem.optimal ||
         (tolerance > 0 && std::ranges::all_of(reasons, holds));
}

absl::Status CheckCanPlay(const Problem& problem, const Contender& contender) {
  if (contender.baseline != nullptr) {
    if (!contender.baseline->decentralized || !problem.two_sided())
      return absl::OkStatus();
    return Invalid(Message(
        "baseline_needs_rankings",
        "{algorithm} needs the arms' rankings, which a two-sided market hides",
        contender.name));
  }
  const Settings settings = SettingsOn(problem, contender);
  if (settings.min_gap == 0) {
    return Invalid(Message(
        "algorithm_needs_gap",
        "{algorithm} needs a gap between any two means, but there are ties",
        contender.name));
  }
  return ValidateSettings(settings);
}

absl::StatusOr<Played> Play(const std::shared_ptr<const Problem>& problem,
                            const Contender& contender, uint64_t seed,
                            const std::vector<int64_t>& checkpoints,
                            absl::FunctionRef<bool()> is_wanted) {
  RETURN_IF_ERROR(CheckCanPlay(*problem, contender));
  if (contender.baseline == nullptr)
    return PlayLearner(*problem, contender, seed, checkpoints, is_wanted);
  return PlayBaseline(Episode(problem, seed, checkpoints), contender, seed,
                      is_wanted);
}

}  // namespace stablemate
