#include "tests/support/living_script.h"

#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numeric>

#include "absl/strings/str_cat.h"
#include "engine/testing/brute_force.h"
#include "service/api/convert.h"

namespace stablemate {
namespace {

constexpr double kNoiseSd = 0.3;

std::string Player(int index) { return absl::StrCat("p", index); }
std::string Arm(int index) { return absl::StrCat("a", index); }
int IndexOf(const std::string& name) { return name[1] - '0'; }

int32_t Position(const auto& names, const std::string& name) {
  return static_cast<int32_t>(std::find(names.begin(), names.end(), name) -
                              names.begin());
}

}  // namespace

LivingScript::LivingScript(uint64_t seed, std::string id, int eventful_steps,
                           double gap)
    : random_(seed), id_(std::move(id)), steps_left_(eventful_steps) {
  settings_.set_delta(0.3);
  settings_.set_batch_growth(0.4);
  if (seed % 5 == 3) settings_.set_algorithm(v1::ALGORITHM_BUDGETED);
  settings_.set_seat_everyone(seed % 5 == 4);
  if (seed % 5 == 2) settings_.set_stay_close(0.5);
  settings_.set_two_sided(Draw(3) == 0);
  settings_.set_minimize(Draw(4) == 0);
  if (Draw(3) == 0)
    settings_.set_max_batch_matchings(gap > 0.1 ? 2 + Draw(9) : 2000);
  settings_.set_max_matchings(Draw(3) == 0 ? 5 + Draw(30) : 1'000'000);
  // The second sd is too small, so that the study has to go on under another.
  if (const int noise = Draw(6); noise < 2)
    settings_.set_noise_sd(kNoiseSd / (1 + 9 * noise));
  std::vector<int> players(kPlayers);
  std::vector<int> arms(kArms);
  std::iota(players.begin(), players.end(), 0);
  std::iota(arms.begin(), arms.end(), 0);
  for (int player = 0; player < kPlayers; ++player) {
    std::ranges::shuffle(arms, random_);
    for (int place = 0; place < kArms; ++place)
      means_[{player, arms[place]}].first = 0.3 + gap * place;
  }
  for (int arm = 0; arm < kArms; ++arm) {
    std::ranges::shuffle(players, random_);
    for (int place = 0; place < kPlayers; ++place)
      means_[{players[place], arm}].second = 0.3 + gap * place;
  }
}

// Not round numbers, so that a sum in another order would show.
LivingScript::Answer LivingScript::Measure(int player, int arm) {
  const auto draw = [this](double mean) {
    if (settings_.noise_case() != v1::Settings::NOISE_NOT_SET)
      return std::normal_distribution(mean, kNoiseSd)(random_);
    const bool is_high =
        std::bernoulli_distribution((mean - 0.1) / 0.8)(random_);
    return (is_high ? 0.9 : 0.1) +
           std::uniform_real_distribution(-0.1, 0.1)(random_);
  };
  const auto [own, arms] = means_.at({player, arm});
  const double reward = draw(own);
  return std::pair(reward, draw(arms));
}

void LivingScript::DrawMarket() {
  market_.Clear();
  const bool has_prior = Draw(4) == 0;
  market_.set_prior_is_ranks(has_prior && Draw(2) == 0);
  std::vector<int> players;
  for (int player = 0; player < kPlayers; ++player) {
    if (Draw(5) > 0 || player == 1) players.push_back(player);
  }
  for (int arm = 0; arm < kArms; ++arm) {
    if (arm != 1 && Draw(5) == 0) continue;
    v1::Arm& added = *market_.add_arms();
    added.set_name(Arm(arm));
    added.set_capacity(arm == 1 ? 1 + Draw(2) : (1 + Draw(6)) / 2 % 3);
    std::ranges::shuffle(players, random_);
    for (const int player : players) {
      if (Draw(8) == 0 && (player != 1 || arm != 1)) continue;
      added.add_ranking(Player(player));
      if (has_prior) added.add_prior(Draw(4) == 0 ? NAN : Draw(5));
      ever_allowed_.emplace(player, arm);
    }
  }
}

absl::Status LivingScript::Step(const Client& client) {
  if (call_ == nullptr) RETURN_IF_ERROR(Plan(client));
  if (call_ != nullptr) RETURN_IF_ERROR(call_(client));
  call_ = nullptr;
  return absl::OkStatus();
}

void LivingScript::PlanCreation() {
  if (creation_.study_id().empty()) {
    last_kind_ = "create";
    DrawMarket();
    if (Draw(2) == 0) PlanHistory();
    if (!history_.empty())
      *creation_.mutable_history() = history_.begin()->second;
    creation_.set_study_id(id_);
    *creation_.mutable_market() = market_;
  }
  *creation_.mutable_settings() = settings_;
  call_ = [request = creation_](const Client& client) {
    return client.Call(&Stub::CreateStudy, request).status();
  };
}

// It reads first, so that a failed read uses up no random number.
absl::Status LivingScript::Plan(const Client& client) {
  if (creation_.study_id().empty()) {
    PlanCreation();
    return absl::OkStatus();
  }
  const std::string study = absl::StrCat("study_id: '", id_, "'");
  ASSIGN_OR_RETURN(const auto described,
                   client.Call(&Stub::DescribeStudy, study));
  ASSIGN_OR_RETURN(const v1::AskResponse asked, client.Call(&Stub::Ask, study));
  names_ = described.description();
  std::vector<Asked> open;
  for (const Trial& trial : TrialsOf(asked.batch())) {
    open.push_back({asked.batch().id(), IndexOf(names_.players(trial.player)),
                    IndexOf(names_.arms(trial.arm)), trial.number});
    EXPECT_FALSE(answers_.contains(open.back())) << trial << " is asked again";
  }
  const bool eventful = steps_left_-- > 0;
  if (eventful) unanswered_.insert(open.begin(), open.end());
  const int event = eventful ? Draw(open.empty() ? 6 : 16) : -1;
  if (event == 0) {
    PlanHistory();
  } else if (event == 1) {
    PlanUpdate();
  } else if (((event == 2 || event == 3) && !answers_.empty()) ||
             (!eventful && has_typo())) {
    PlanCorrection();
  } else if (event == 4 && !unanswered_.empty() &&
             unanswered_.begin()->batch <= asked.progress().batches()) {
    const Asked late = *unanswered_.begin();
    PlanTell({{late, Measure(late.player, late.arm)}}, /*correct=*/false);
    last_kind_ = "late";
  } else if (event == 6) {
    last_kind_ = "advance";
    call_ = [request = absl::StrCat(study, " batch_id: ", asked.batch().id())](
                const Client& to) {
      return to.Call(&Stub::AdvanceStudy, request).status();
    };
  } else if (!open.empty()) {
    PlanAnswers(std::move(open), eventful);
  } else if (asked.progress().has_noise_conflict() && !has_typo()) {
    last_kind_ = "noise";
    settings_.set_noise_sd_auto(true);
    PlanCreation();
  } else if (asked.progress().status() == v1::STUDY_STATUS_BUDGET_EXHAUSTED &&
             !asked.progress().has_noise_conflict()) {
    last_kind_ = "budget";
    call_ = [request =
                 absl::StrCat(study, " max_matchings: ",
                              names_.study().settings().max_matchings() *
                                  (eventful ? 2 : 100))](const Client& to) {
      return to.Call(&Stub::RaiseBudget, request).status();
    };
  } else {
    last_kind_ = "nothing";
    done_ = !eventful;
  }
  return absl::OkStatus();
}

void LivingScript::PlanAnswers(std::vector<Asked> open, bool eventful) {
  if (eventful && Draw(3) == 0) {
    std::ranges::shuffle(open, random_);
    open.resize((open.size() + 1) / 2);
  }
  std::vector<std::pair<Asked, Answer>> answers;
  for (const Asked& trial : open)
    answers.emplace_back(
        trial, Draw(20) == 0 ? std::nullopt : Measure(trial.player, trial.arm));
  if (eventful && Draw(6) == 0)
    typos_[open[0]] = std::exchange(answers[0].second, std::pair(1.0, 0.0));
  PlanTell(answers, /*correct=*/false);
  last_kind_ = "answer";
}

void LivingScript::PlanTell(
    const std::vector<std::pair<Asked, Answer>>& answers, bool correct) {
  v1::TellRequest request;
  request.set_study_id(id_);
  request.set_correct(correct);
  for (const auto& [trial, answer] : answers) {
    answers_[trial] = answer;
    unanswered_.erase(trial);
    request.mutable_report()->set_batch_id(trial.batch);
    v1::Outcome& outcome = *request.mutable_report()->add_outcomes();
    v1::Matching& matching = *outcome.mutable_matching();
    matching.add_players(Position(names_.players(), Player(trial.player)));
    matching.add_arms(Position(names_.arms(), Arm(trial.arm)));
    matching.add_asked_before(trial.trial);
    matching.set_repeats(1);
    outcome.add_rewards(answer ? answer->first : 0);
    if (settings_.two_sided())
      outcome.add_arm_rewards(answer ? answer->second : 0);
    if (!answer) outcome.add_missing(0);
  }
  call_ = [request](const Client& client) {
    return client.Call(&Stub::Tell, request).status();
  };
}

void LivingScript::PlanCorrection() {
  last_kind_ = has_typo() ? "correct" : "withdraw";
  if (has_typo()) {
    const auto typo = typos_.extract(typos_.begin());
    return PlanTell({{typo.key(), typo.mapped()}}, /*correct=*/true);
  }
  const Asked trial =
      std::next(answers_.begin(), Draw(static_cast<int>(answers_.size())))
          ->first;
  PlanTell({{trial, std::nullopt}}, /*correct=*/true);
}

void LivingScript::PlanHistory() {
  v1::ObserveRequest request;
  request.set_study_id(id_);
  request.set_complete(true);
  const std::string name = absl::StrCat("set", Draw(2));
  request.set_remove(history_.contains(name) && Draw(3) == 0);
  last_kind_ = request.remove()          ? "remove"
               : history_.contains(name) ? "grow"
                                         : "history";
  v1::History& set = history_[name];
  set.set_name(name);
  const int most = Draw(2) == 0 ? 3 : 150;
  for (const auto& [player, arm] : ever_allowed_) {
    v1::PairRewards& entry = *set.add_pairs();
    entry.set_player(Player(player));
    entry.set_arm(Arm(arm));
    for (int left = 1 + most / 2 + Draw(most); left > 0; --left) {
      const auto [own, arms] = Measure(player, arm).value();
      entry.add_rewards(own);
      if (settings_.two_sided()) entry.add_arm_rewards(arms);
    }
  }
  if (request.remove()) set.clear_pairs();
  *request.mutable_history() = set;
  if (request.remove()) history_.erase(name);
  call_ = [request](const Client& client) {
    return client.Upload(&Stub::Observe, request).status();
  };
}

void LivingScript::PlanUpdate() {
  last_kind_ = "update";
  v1::UpdateStudyRequest request;
  request.set_study_id(id_);
  request.set_complete(true);
  const int what = Draw(3);
  if (what != 0) request.set_tolerance(0.1 * Draw(3));
  if (what != 1) {
    DrawMarket();
    *request.mutable_market() = market_;
  }
  call_ = [request](const Client& client) {
    return client.Upload(&Stub::UpdateStudy, request).status();
  };
}

v1::ReadResultResponse LivingScript::Result(const Client& client) const {
  v1::ReadResultResponse whole;
  for (const auto& part : ValueOf(client.ReadAll(
           &Stub::ReadResult,
           absl::StrCat(
               "study_id: '", id_,
               "' include_comparisons: true include_estimates: true"))))
    whole.MergeFrom(part);
  return whole;
}

void LivingScript::ExpectEstimates(const v1::ReadResultResponse& result) const {
  std::map<std::pair<int, int>, std::vector<double>> rewards;
  int64_t total = 0;
  for (const auto& [trial, answer] : answers_) {
    if (answer && trial.batch <= result.study().progress().batches())
      rewards[{trial.player, trial.arm}].push_back(answer->first);
  }
  for (const auto& [name, set] : history_) {
    for (const v1::PairRewards& entry : set.pairs())
      std::ranges::copy(
          entry.rewards(),
          std::back_inserter(
              rewards[{IndexOf(entry.player()), IndexOf(entry.arm())}]));
  }
  for (const auto& [pair, list] : rewards) total += std::ssize(list);
  const v1::Progress& progress = result.study().progress();
  EXPECT_EQ(progress.rewards() + progress.history_rewards(), total);
  EXPECT_EQ(result.estimates_size(), MakeMarket(market_).value()->num_pairs());
  for (const v1::PairEstimate& pair : result.estimates()) {
    const std::vector<double>& list =
        rewards[{IndexOf(pair.player()), IndexOf(pair.arm())}];
    EXPECT_EQ(pair.estimate().samples(), std::ssize(list));
    EXPECT_NEAR(pair.estimate().mean() * static_cast<double>(list.size()),
                std::accumulate(list.begin(), list.end(), 0.0), 1e-6);
  }
}

bool LivingScript::BreaksItsPromise(
    const v1::ReadResultResponse& result) const {
  if (!result.has_certified_tolerance()) return false;
  const std::shared_ptr<const Market> market = MakeMarket(market_).value();
  Matching matching(market->num_players(), kNoPair);
  for (const v1::Match& match : result.matches()) {
    matching.at(Position(market->player_names(), match.player())) =
        market->FindPair(Position(market->player_names(), match.player()),
                         Position(market->arm_names(), match.arm()));
  }
  // With the tolerance added to the partners' means, the matching must be
  // stable.
  const double tolerance = result.certified_tolerance();
  std::vector<double> own;
  std::vector<double> arms;
  for (PairId pair = 0; pair < market->num_pairs(); ++pair) {
    const auto [of_player, of_arm] =
        means_.at({IndexOf(market->player_name(market->player_of(pair))),
                   IndexOf(market->arm_name(market->arm_of(pair)))});
    const double sign = settings_.minimize() ? -1 : 1;
    const double bonus =
        matching[market->player_of(pair)] == pair ? tolerance : 0;
    own.push_back(sign * of_player + bonus);
    if (settings_.two_sided()) arms.push_back(sign * of_arm + bonus);
  }
  const BruteForce truth(*market, own, arms);
  return tolerance == 0 ? truth.Optimal(Side::kPlayers) != matching
                        : !truth.Blocking(matching).empty();
}

}  // namespace stablemate
