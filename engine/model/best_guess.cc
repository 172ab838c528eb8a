#include "engine/model/best_guess.h"

#include <algorithm>
#include <utility>

#include "engine/market/stable_matching.h"
#include "engine/model/envy.h"

namespace stablemate {
namespace {

constexpr int kCandidates = 30;
// Candidates are the answers to markets this far from the likeliest, as a share
// of how far the true one is.
constexpr double kGuessBoldness = 0.4;
// The markets on which each candidate's envy is measured.
constexpr int kJudges = 200;
// A matching that is better for the arms has little envy too. So a candidate
// must be right for at least this share of the players that the best at that is
// right for.
constexpr double kNearlyAsRight = 0.9;

Matching AnswerTo(const Market& market, const Scores& scores) {
  return DeferredAcceptance(Preferences(market, scores.players, scores.arms),
                            Side::kPlayers);
}

}  // namespace

Scores BestGuessScores(Beliefs& beliefs) {
  const Market& market = beliefs.view().market;
  // Before any reward, people expect the answer that their wishes give.
  const Progress& progress = beliefs.view().state.progress;
  if (progress.rewards + progress.history_rewards == 0) return beliefs.means();
  struct Candidate {
    Scores scores;
    Matching matching;
    double envy = 0;
    double right = 0;
  };
  std::vector<Candidate> candidates = {
      {beliefs.means(), AnswerTo(market, beliefs.means())}};
  const int judges = beliefs.LimitPasses(kJudges * kCandidates) / kCandidates;
  // With few judges, the choice would follow their noise.
  for (int left = judges < kJudges / 4 ? 0 : kCandidates; left > 0; --left) {
    const Scores& scores = beliefs.Draw(kGuessBoldness);
    Matching matching = AnswerTo(market, scores);
    if (std::ranges::count(candidates, matching, &Candidate::matching) == 0)
      candidates.push_back({scores, std::move(matching)});
  }
  for (int judge = 0; judge < judges && candidates.size() > 1; ++judge) {
    const Scores& truth = beliefs.Draw();
    const Matching answer = AnswerTo(market, truth);
    for (Candidate& each : candidates) {
      each.envy += MeanEnvy(Preferences(market, truth.players, truth.arms),
                            each.matching);
      for (size_t player = 0; player < answer.size(); ++player)
        each.right += each.matching[player] == answer[player] ? 1 : 0;
    }
  }
  const double enough =
      kNearlyAsRight *
      std::ranges::max_element(candidates, {}, &Candidate::right)->right;
  std::erase_if(candidates, [enough](const Candidate& each) {
    return each.right < enough;
  });
  return std::move(
      std::ranges::min_element(candidates, {}, &Candidate::envy)->scores);
}

std::vector<Confidence> ConfidenceIn(const Matching& answer, Beliefs& beliefs) {
  const Market& market = beliefs.view().market;
  const int draws = beliefs.LimitPasses(400);
  std::vector<int> matched(market.num_pairs());
  std::vector<int> unmatched(market.num_players());
  for (int draw = 0; draw < draws; ++draw) {
    for (PlayerId player = 0;
         const PairId pair : AnswerTo(market, beliefs.Draw())) {
      ++(pair == kNoPair ? unmatched[player] : matched[pair]);
      ++player;
    }
  }
  std::vector<Confidence> confidences(market.num_players());
  for (PlayerId player = 0; player < market.num_players(); ++player) {
    Confidence& confidence = confidences[player];
    const auto consider = [&](PairId pair, int count) {
      const double chance = static_cast<double>(count) / draws;
      if (pair == answer[player]) {
        confidence.chance = chance;
      } else if (chance > confidence.other_chance) {
        confidence.other = pair;
        confidence.other_chance = chance;
      }
    };
    for (const PairId pair : market.pairs_of_player(player))
      consider(pair, matched[pair]);
    consider(kNoPair, unmatched[player]);
  }
  return confidences;
}

}  // namespace stablemate
