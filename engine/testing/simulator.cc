#include "engine/testing/simulator.h"

#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <initializer_list>
#include <numbers>
#include <random>
#include <utility>

#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

// A number in [0, 1), from MurmurHash3's finaliser applied after each word.
double HashToFraction(std::initializer_list<uint64_t> words) {
  uint64_t hash = 0;
  for (const uint64_t word : words) {
    hash += word + 1;
    for (const uint64_t factor : {0xFF51AFD7ED558CCD, 0xC4CEB9FE1A85EC53})
      hash = (hash ^ hash >> 33) * factor;
    hash ^= hash >> 33;
  }
  return std::ldexp(static_cast<double>(hash >> 11), -53);
}

double MeanOf(const TrueMarket& truth, Side side, PairId pair) {
  return (side == Side::kPlayers ? truth.player_means : truth.arm_means)[pair];
}

}  // namespace

RewardFunction NoisyRewards(TrueMarket truth, RewardScale scale,
                            uint64_t seed) {
  return [truth = std::move(truth), scale, seed](Side side, PairId pair,
                                                 int64_t trial) {
    const auto uniform = [&](uint64_t draw) {
      return HashToFraction(
          {seed, 2 * static_cast<uint64_t>(pair) + static_cast<uint64_t>(side),
           2 * static_cast<uint64_t>(trial) + draw});
    };
    const double mean = MeanOf(truth, side, pair);
    if (scale.bounded()) return scale.ToUser(uniform(0) < mean ? 1 : 0);
    const double radius = std::sqrt(-2 * std::log1p(-uniform(0)));
    const double angle = 2 * std::numbers::pi * uniform(1);
    return scale.ToUser(mean) + scale.unit() / 2 * radius * std::sin(angle);
  };
}

RewardFunction ExactRewards(TrueMarket truth) {
  return [truth = std::move(truth)](Side side, PairId pair, int64_t /*trial*/) {
    return MeanOf(truth, side, pair);
  };
}

Rewards AnswerBatch(const Learner& learner, const RewardFunction& rewards) {
  const Batch& batch = *learner.Ask();
  const bool two_sided = learner.settings().two_sided;
  Rewards answer;
  answer.players.reserve(batch.total_trials());
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry) {
    const PairId pair = batch.pairs[entry];
    for (int64_t i = 0; i < batch.trials(entry); ++i) {
      const int64_t trial = learner.asked_before(pair) + i;
      const std::optional<double> player = rewards(Side::kPlayers, pair, trial);
      const std::optional<double> arm =
          two_sided ? rewards(Side::kArms, pair, trial) : player;
      if (!player || !arm) {
        answer.missing.resize(batch.total_trials());
        answer.missing[answer.players.size()] = true;
      }
      answer.players.push_back(player.value_or(NAN));
      if (two_sided) answer.arms.push_back(arm.value_or(NAN));
    }
  }
  return answer;
}

absl::Status RunToEnd(Learner& learner, const RewardFunction& rewards) {
  while (learner.Ask() != nullptr)
    RETURN_IF_ERROR(learner.Tell(AnswerBatch(learner, rewards)));
  return absl::OkStatus();
}

std::unique_ptr<Learner> Learn(const TrueMarket& truth,
                               const Settings& settings,
                               const RewardFunction& rewards) {
  std::unique_ptr<Learner> learner =
      Learner::Create(truth.market, settings).value();
  if (const absl::Status status = RunToEnd(*learner, rewards); !status.ok()) {
    std::fprintf(stderr, "%s\n", status.ToString().c_str());
    std::abort();
  }
  return learner;
}

std::unique_ptr<Learner> LearnQuickly(const TrueMarket& truth,
                                      const Settings& settings, uint64_t seed,
                                      const NoiseFunction& noise,
                                      HistorySet history) {
  std::mt19937_64 random(seed);
  const auto draw = [&](PairId pair, double mean, int64_t trials) -> Tally {
    if (!noise) {
      const auto sum =
          static_cast<double>(std::binomial_distribution(trials, mean)(random));
      return {trials, sum, sum};
    }
    const auto count = static_cast<double>(trials);
    const double sd = noise(pair) / settings.scale.unit();
    return {trials,
            std::normal_distribution(count * settings.scale.FromUser(mean),
                                     std::sqrt(count) * sd)(random),
            trials == 1
                ? 0
                : sd * sd * std::chi_squared_distribution(count - 1)(random)};
  };
  std::unique_ptr<Learner> learner =
      Learner::Create(truth.market, settings, std::move(history)).value();
  while (const Batch* batch = learner->Ask()) {
    Tallies tallies;
    for (size_t entry = 0; entry < batch->pairs.size(); ++entry) {
      const PairId pair = batch->pairs[entry];
      const int64_t trials = batch->trials(entry);
      tallies.players.push_back(draw(pair, truth.player_means[pair], trials));
      if (settings.two_sided)
        tallies.arms.push_back(draw(pair, truth.arm_means[pair], trials));
    }
    if (!learner->TellTallies(tallies).ok()) std::abort();
  }
  return learner;
}

}  // namespace stablemate
