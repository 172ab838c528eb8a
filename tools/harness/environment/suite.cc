#include "tools/harness/environment/suite.h"

#include <google/protobuf/text_format.h>

#include <vector>

#include "engine/base/message.h"
#include "engine/base/status_macros.h"
#include "tools/harness/environment/contender.h"

namespace stablemate {
namespace {

constexpr char kCore[] = "core-v1";
constexpr uint64_t kCoreSeed = 20'261'224;

struct Entry {
  v1::Question question;
  const char* name;
  const char* description;
  const char* family;  // A v1::Family, as text.
  int64_t horizon;
  int instances;
};

constexpr Entry kCoreProblems[] = {
    {v1::QUESTION_CERTIFY, "certify-paper", "10 x 10, the paper's setting 1",
     "name: 'paper' players: 10 setting: 1", 1'000'000, 50},
    {v1::QUESTION_CERTIFY, "certify-wide", "5 players, 10 arms, correlated",
     "name: 'correlated' players: 5 arms: 10", 1'000'000, 50},
    {v1::QUESTION_CERTIFY, "certify-seats",
     "12 players, 4 arms of 3 seats, gaps of 0.2",
     "name: 'fixed-gap' players: 12 arms: 4 capacity: 3 gap: 0.2", 1'000'000,
     50},
    {v1::QUESTION_CERTIFY, "certify-two-sided",
     "5 x 5, both sides unknown, Gaussian", "name: 'two-sided' players: 5",
     1'000'000, 50},

    {v1::QUESTION_BUDGET, "budget-paper", "20 x 20, the paper's setting 1",
     "name: 'paper' players: 20 setting: 1", 50, 100},
    {v1::QUESTION_BUDGET, "budget-seats",
     "24 players, 8 arms of 3 seats, correlated, Gaussian",
     "name: 'correlated' players: 24 arms: 8 capacity: 3 noise_sd: 0.25", 12,
     100},
    {v1::QUESTION_BUDGET, "budget-global", "10 x 10, one ranking on each side",
     "name: 'global' players: 10", 100, 100},
    {v1::QUESTION_BUDGET, "budget-two-sided",
     "10 x 10, both sides unknown, Gaussian", "name: 'two-sided' players: 10",
     30, 100},

    {v1::QUESTION_REGRET, "regret-global",
     "5 x 5, one ranking on each side, gaps of 0.5, Gaussian",
     "name: 'global' players: 5 gap: 0.5 worst_mean: 0 noise_sd: 1", 2000, 50},
    {v1::QUESTION_REGRET, "regret-serial",
     "5 players, 10 arms that share a ranking",
     "name: 'serial-dictatorship' players: 5 arms: 10", 5000, 50},
    {v1::QUESTION_REGRET, "regret-fixed-gap", "5 x 5, gaps of 0.2",
     "name: 'fixed-gap' players: 5", 5000, 50},
    {v1::QUESTION_REGRET, "regret-paper", "10 x 10, the paper's setting 1",
     "name: 'paper' players: 10 setting: 1", 10'000, 50}};

std::vector<std::string> LearnersOf(const v1::SuiteProblem& problem) {
  if (problem.question() == v1::QUESTION_CERTIFY) {
    return {"certified", "certified:stay-close=0.5",
            "uniform",   "elimination",
            "improved",  "adaptive"};
  }
  if (problem.question() == v1::QUESTION_BUDGET) {
    return {"budgeted", "certified", "certified:seat-everyone",
            "etc:h=1",  "ucb",       "thompson"};
  }
  std::vector<std::string> names = DefaultContenders(/*two_sided=*/false);
  names.insert(names.begin() + 1,
               {"certified:seat-everyone", "certified:stay-close=0.5"});
  return names;
}

}  // namespace

absl::StatusOr<v1::GetSuiteResponse> FindSuite(const std::string& name) {
  if (!name.empty() && name != kCore) {
    return ErrorStatus(
        absl::StatusCode::kNotFound,
        Message("unknown_suite", "there is no suite {suite}", Name{name})
            .WithRemedy("choose from {choices}", kCore));
  }
  v1::GetSuiteResponse suite;
  suite.set_name(kCore);
  for (const Entry& entry : kCoreProblems) {
    v1::SuiteProblem& added = *suite.add_problems();
    added.set_name(entry.name);
    added.set_description(entry.description);
    added.set_question(entry.question);
    added.set_instances(entry.instances);
    v1::Problem& problem = *added.mutable_problem();
    problem.set_horizon(entry.horizon);
    problem.set_seed(kCoreSeed);
    if (!google::protobuf::TextFormat::ParseFromString(
            entry.family, problem.mutable_family()))
      return Internal("the family of ", entry.name, " does not parse");
    for (const std::string& learner : LearnersOf(added))
      added.add_learners(learner);
  }
  return suite;
}

}  // namespace stablemate
