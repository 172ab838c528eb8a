// `budgeted`, priors and plans on the command line.

#include <gtest/gtest.h>

#include <algorithm>
#include <csignal>
#include <string>

#include "tests/support/sheets.h"
#include "tests/support/study_cli.h"

namespace stablemate {
namespace {

class FewRoundsTest : public testing::Test {
 protected:
  // Both full matchings are stable if each player wants the arm that ranks it
  // last.
  Words WithPrior(const std::string& text) const {
    return {
        "--market",
        folder_.Write("market.csv",
                      "arm,choice 1,choice 2\nnorth,bo,ann\nsouth,ann,bo\n"),
        "--prior", folder_.Write("prior.csv", text)};
  }

  TempFolder folder_;
  ServerProcess server_;
};

TEST_F(FewRoundsTest,
       BudgetedExitsZeroWithConfidenceAndTheSameAnswerEverywhere) {
  const Words learn =
      OnExample("learn") + Words{"--algorithm=budgeted", "--max-matchings=2"};
  const Json result = RunForJson(learn);
  EXPECT_EQ(result.at("status"), "budget_exhausted");
  EXPECT_EQ(result.at("rewards"), 8);
  for (const auto& [player, chance] : result.at("confidence").items()) {
    EXPECT_LE(chance.get<double>() + result.at("likeliest_other")
                                         .at(player)
                                         .at("confidence")
                                         .get<double>(),
              1);
    EXPECT_EQ(std::ranges::count(result.at("never_tried"), Json(player)),
              result.at("estimates").at(player).at("samples") == 0 ? 1 : 0);
  }
  EXPECT_LT(result.at("forecast").at("low"), 1000);
  EXPECT_EQ(RunForJson(learn + Words{"--in-process"}), result);
  EXPECT_NE(RunForJson(learn + Words{"--study-seed=1"}).at("confidence"),
            result.at("confidence"));
  EXPECT_TRUE(Said(RunCli(learn), "no guarantee"));
}

TEST_F(FewRoundsTest, CertifiedPointsToBudgetedWhenItsBudgetIsTooSmall) {
  for (const Words& where : {Words{}, Words{"--in-process"}}) {
    const Ending ending =
        RunCli(OnExample("learn") + Words{"--max-matchings=3"} + where);
    EXPECT_EQ(ending.exit_code, 3);
    EXPECT_TRUE(absl::StrContains(ending.err, "budgeted")) << ending;
  }
}

TEST_F(FewRoundsTest, EachFormOfAPriorGivesTheFirstGuessAndIsStored) {
  int studies = 0;
  for (const char* prior :
       {"player,arm,rank\nann,north,1\nann,south,2\nbo,south,1\n",
        "Player,Choice 1,Choice 2\nann,north,south\nbo,south\ncy,north\n",
        "player,arm,mean\nann,north,9\nann,south,1\nbo,north,2\nbo,south,8\n",
        "choice 2,player,choice 1,note\nsouth,ann,north,x\nnorth,bo,south,\n",
        "player,north,south\nann,9,1\nbo,2,8\n"}) {
    const StudyCli study(server_, "s" + std::to_string(++studies));
    study.Create(WithPrior(prior) + Words{"--algorithm=budgeted"});
    const Json result = study.Result();
    EXPECT_EQ(result.at("matching"), (Json{{"ann", "north"}, {"bo", "south"}}))
        << prior;
    server_.Stop(SIGKILL);
    server_.Restart();
    EXPECT_EQ(study.Result(), result);
  }
}

TEST_F(FewRoundsTest, AnUpdateReplacesAPriorOrKeepsIt) {
  const StudyCli study(server_, "demo");
  const Words first = WithPrior("player,north,south\nann,9,1\nbo,2,8\n");
  study.Create(first);
  EXPECT_TRUE(Said(RunCli(study.Command("update", {first[0], first[1]})),
                   "Nothing changed"));
  EXPECT_TRUE(
      Said(RunCli(study.Command(
               "update", WithPrior("player,north,south\nann,1,9\nbo,8,2\n"))),
           "prior has changed"));
  EXPECT_EQ(study.Result().at("matching"),
            (Json{{"ann", "south"}, {"bo", "north"}}));
}

TEST_F(FewRoundsTest, ABadPriorOrPlanIsRefusedWithItsCause) {
  const auto plan = [&](const std::string& prior, const Words& more = {}) {
    return RunCli(Words{"plan"} + WithPrior(prior) + more);
  };
  const std::string good = "player,arm,rank\nann,north,1\n";
  EXPECT_TRUE(FailedWith(plan("player,arm,rank\ncy,north,1\n"), 2,
                         "none of the market's pairs"));
  EXPECT_TRUE(FailedWith(plan(good + "ann,north,2\n"), 2, "prior.csv:3: "));
  EXPECT_TRUE(
      FailedWith(plan(good, {"--algorithm=adaptive"}), 2, "takes no prior"));
  EXPECT_TRUE(
      FailedWith(plan(good, {"--noise-sd=auto"}), 2, "scale of the rewards"));
  EXPECT_EQ(plan(good, {"--noise-sd=1e-100"}).exit_code, 0);
  EXPECT_TRUE(
      absl::StrContains(plan("player,north,south\nann,1,2\nbo,2,1\n").err,
                        "with players down, lower is better"));
  const Json result =
      RunForJson(Words{"plan", "--max-matchings=12", "--tolerance=0.33"} +
                 WithPrior(good));
  EXPECT_EQ(result.at("purchases").at(2).at("matchings"), 12);
  EXPECT_EQ(result.at("costs").at(1).at("tolerance"), 0.33);
}

}  // namespace
}  // namespace stablemate
