// A LivingScript leads one study through a random life: answers in parts, typos
// and their corrections, stragglers, history, and changes of the market. The
// same seed gives the same life. It keeps its own account of what is true.
//
//   LivingScript script(seed, "demo");
//   while (!script.done()) RETURN_IF_ERROR(script.Step(client));

#ifndef TESTS_SUPPORT_LIVING_SCRIPT_H_
#define TESTS_SUPPORT_LIVING_SCRIPT_H_

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <random>
#include <set>
#include <string>
#include <tuple>
#include <vector>

#include "tests/support/client.h"

namespace stablemate {

class LivingScript {
 public:
  // After `eventful_steps` it only answers, until the study stops. An agent's
  // means are at least `gap` apart.
  LivingScript(uint64_t seed, std::string id, int eventful_steps = 40,
               double gap = 0.12);

  const std::string& id() const { return id_; }
  bool done() const { return done_; }
  // What the last step did.
  const std::string& last_kind() const { return last_kind_; }

  // Makes one call. After an error, calling it again repeats that call.
  absl::Status Step(const Client& client);

  // The result with all its parts.
  v1::ReadResultResponse Result(const Client& client) const;
  // Fails the test unless the result has just the market's pairs, each with the
  // count and the mean of the rewards that should count by now.
  void ExpectEstimates(const v1::ReadResultResponse& result) const;
  // Whether it promises something that is false of the present market.
  bool BreaksItsPromise(const v1::ReadResultResponse& result) const;
  bool has_typo() const { return !typos_.empty(); }

 private:
  static constexpr int kPlayers = 4;
  static constexpr int kArms = 3;

  // By the script's own indices, which the study's need not be.
  struct Asked {
    int64_t batch;
    int player;
    int arm;
    int64_t trial;

    auto operator<=>(const Asked&) const = default;
  };
  using Answer = std::optional<std::pair<double, double>>;  // Empty if missing.
  using Call = std::function<absl::Status(const Client&)>;

  int Draw(int bound) { return static_cast<int>(random_() % bound); }
  Answer Measure(int player, int arm);
  void DrawMarket();
  absl::Status Plan(const Client& client);
  void PlanCreation();
  void PlanAnswers(std::vector<Asked> open, bool eventful);
  void PlanTell(const std::vector<std::pair<Asked, Answer>>& answers,
                bool correct);
  void PlanCorrection();
  void PlanHistory();
  void PlanUpdate();

  std::mt19937_64 random_;
  std::string id_;
  int steps_left_;
  v1::Settings settings_;
  // By player and arm: the player's mean and the arm's.
  std::map<std::pair<int, int>, std::pair<double, double>> means_;
  v1::Market market_;
  v1::CreateStudyRequest creation_;
  std::set<std::pair<int, int>> ever_allowed_;
  v1::Description names_;
  std::map<Asked, Answer> answers_;
  std::set<Asked> unanswered_;
  std::map<Asked, Answer> typos_;  // With the true answers.
  std::map<std::string, v1::History> history_;
  Call call_;
  std::string last_kind_;
  bool done_ = false;
};

}  // namespace stablemate

#endif  // TESTS_SUPPORT_LIVING_SCRIPT_H_
