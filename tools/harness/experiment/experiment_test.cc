#include <cmath>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>

#include "engine/learner/learner.h"
#include "engine/testing/random_market.h"
#include "engine/testing/refusal.h"
#include "engine/testing/simulator.h"
#include "gtest/gtest.h"
#include "tools/harness/experiment/anytime.h"
#include "tools/harness/experiment/lower_bound.h"
#include "tools/harness/experiment/results_file.h"
#include "tools/harness/experiment/sweep.h"

namespace stablemate {
namespace {

Sweep SmallSweep() {
  Sweep sweep{.sizes = {4, 3}, .instances = 3, .seed = 5};
  sweep.algorithms.push_back("naive");
  return sweep;
}

std::string Contents(const std::string& path) {
  return (std::ostringstream() << std::ifstream(path).rdbuf()).str();
}

// Runs what the file lacks, and returns how many runs that was.
int Complete(const Sweep& sweep, const std::string& path, int threads) {
  ResultsFile file =
      ResultsFile::Open(path, sweep, /*overwrite=*/false).value();
  const std::vector<RunKey> runs = file.Missing();
  EXPECT_TRUE(
      SimulateAll(sweep, runs, threads, [&file](const RunResult& result) {
        return file.Add(result);
      }).ok());
  EXPECT_TRUE(file.Finish().ok());
  return static_cast<int>(runs.size());
}

TEST(SweepTest, ThreadsAndInterruptionsChangeNothing) {
  const std::string whole = ::testing::TempDir() + "whole.csv";
  const std::string resumed = ::testing::TempDir() + "resumed.csv";
  Sweep sweep = SmallSweep();
  sweep.anytime = true;
  EXPECT_EQ(Complete(sweep, whole, 1), 72);
  // Cut in the middle of a row, as a kill might.
  std::ofstream(resumed) << Contents(whole).substr(0,
                                                   Contents(whole).size() / 2);
  const int rerun = Complete(sweep, resumed, 3);
  EXPECT_GT(rerun, 20);
  EXPECT_LT(rerun, 52);
  EXPECT_EQ(Contents(resumed), Contents(whole));
}

TEST(SweepTest, NorDoTheyWithAHorizonWhichIsPartOfTheRow) {
  const std::string whole = ::testing::TempDir() + "horizon.csv";
  const std::string resumed = ::testing::TempDir() + "horizon-resumed.csv";
  Sweep sweep{.sizes = {3},
              .settings = {0},
              .algorithms = DefaultContenders(/*two_sided=*/false),
              .instances = 4,
              .recipe = {.family = "correlated", .arms = 4},
              .scale = {.noise_sd = 0.3},
              .horizon = 300};
  EXPECT_EQ(Complete(sweep, whole, 1), 28);
  std::ofstream(resumed) << Contents(whole).substr(0,
                                                   Contents(whole).size() / 2);
  EXPECT_LT(Complete(sweep, resumed, 3), 20);
  EXPECT_EQ(Contents(resumed), Contents(whole));

  std::vector<Sweep> others(5, sweep);
  others[0].horizon = 301;
  others[1].checkpoints = {100};
  others[2].recipe.correlation = 50;
  others[3].recipe.capacity = 2;
  others[4].scale.noise_sd = 1;
  for (const Sweep& other : others) {
    EXPECT_TRUE(
        IsRefusal(ResultsFile::Open(whole, other, /*overwrite=*/false).status(),
                  "horizon.csv:"));
  }
}

TEST(SweepTest, KeepsTheRowsOfAnotherSweepUnlessToldNotTo) {
  const std::string path = ::testing::TempDir() + "other.csv";
  Sweep sweep{.sizes = {3}, .algorithms = {"certified"}, .instances = 2};
  Complete(sweep, path, 1);
  sweep.instances = 3;
  EXPECT_EQ(Complete(sweep, path, 1), 2);
  const std::string before = Contents(path);
  const auto open = [&path](const Sweep& other) {
    return ResultsFile::Open(path, other, /*overwrite=*/false).status();
  };
  std::vector<Sweep> others(4, sweep);
  others[0].seed = 1;
  others[1].anytime = true;
  others[2].study.delta = 0.05;
  others[3].instances = 2;
  EXPECT_TRUE(IsRefusal(open(others[0]), "other.csv:2: column 15 (run_seed)"));
  EXPECT_TRUE(IsRefusal(open(others[1]), ":2: it was run without anytime"));
  EXPECT_TRUE(IsRefusal(open(others[2]),
                        R"((delta) has "0.1" where this sweep has "0.05")"));
  EXPECT_TRUE(IsRefusal(open(others[3]), "instance 2 is outside this sweep's"));
  EXPECT_EQ(Contents(path), before);
  EXPECT_TRUE(ResultsFile::Open(path, sweep, /*overwrite=*/true)
                  .value()
                  .results()
                  .empty());
}

TEST(SweepTest, ResumesAnEditedFileUnlessItsRowsAreInDoubt) {
  const std::string path = ::testing::TempDir() + "edited.csv";
  const Sweep sweep{.sizes = {3},
                    .settings = {1},
                    .algorithms = {"certified"},
                    .instances = 1};
  Complete(sweep, path, 1);
  const std::string whole = Contents(path);
  std::string row = whole.substr(whole.find('\n') + 1);
  std::ofstream(path) << "\xEF\xBB\xBF" << whole << row << "\r\n\n";
  EXPECT_EQ(Complete(sweep, path, 1), 0);
  EXPECT_EQ(Contents(path), whole);

  row.insert(std::size("3,1,certified,0"), "9");  // More matchings.
  const std::pair<std::string, const char*> cases[] = {
      {whole + row, "edited.csv:3: line 2 has a different result"},
      {whole + "notes\n", "edited.csv:3: it has too few columns"},
      {whole.substr(0, whole.size() - 1) + ",\n", ":2: it has 21 columns"},
      {"notes", "edited.csv:1: this is not the sweep's header"}};
  for (const auto& [text, cause] : cases) {
    std::ofstream(path) << text;
    EXPECT_TRUE(IsRefusal(
        ResultsFile::Open(path, sweep, /*overwrite=*/false).status(), cause));
  }
}

TEST(SweepTest, ASettingThatAnAlgorithmRefusesHasItsDefault) {
  const Sweep sweep{.study = {.delta = 0.2, .tolerance = 1, .batch_growth = 2}};
  EXPECT_EQ(Contender::Parse("certified", sweep.study).value().settings,
            sweep.study);
  EXPECT_EQ(Contender::Parse("uniform", sweep.study).value().settings,
            (Settings{.algorithm = "uniform", .delta = 0.2}));
}

TEST(SweepTest, AFileHasOneWriterEvenAfterItIsRewritten) {
  const std::string path = ::testing::TempDir() + "locked.csv";
  const Sweep sweep = SmallSweep();
  ResultsFile file = ResultsFile::Open(path, sweep, /*overwrite=*/true).value();
  ASSERT_TRUE(file.Add(Simulate(sweep, file.Missing().front()).value()).ok());
  EXPECT_TRUE(
      IsRefusal(ResultsFile::Open(path, sweep, /*overwrite=*/true).status(),
                "another sweep is writing"));
}

TEST(SweepTest, CheckpointsDoNotDisturbARun) {
  Sweep measured = SmallSweep();
  measured.anytime = true;
  for (const RunKey& key : RunsOf(measured)) {
    const RunResult plain = Simulate(SmallSweep(), key).value();
    const RunResult result = Simulate(measured, key).value();
    EXPECT_EQ(std::tie(result.matchings, result.rounds, result.rewards),
              std::tie(plain.matchings, plain.rounds, plain.rewards));
    EXPECT_EQ(result.optimal_matching.back() == 'y', result.correct);
    const int marks = static_cast<int>(result.all_orders.size());
    EXPECT_GE(Checkpoint(marks - 1), result.matchings);
    if (marks > 1) {
      EXPECT_LT(Checkpoint(marks - 2), result.matchings);
    }
  }
}

TEST(SweepTest, AToleranceWidensWhatIsCorrect) {
  const Sweep sweep{.sizes = {20},
                    .algorithms = {"certified"},
                    .instances = 3,
                    .study = {.delta = 0.001, .tolerance = 0.5},
                    .anytime = true};
  int inexact = 0;
  for (const RunKey& key : RunsOf(sweep)) {
    const RunResult result = Simulate(sweep, key).value();
    EXPECT_TRUE(result.correct);
    EXPECT_EQ(result.lower_bound, 0);
    inexact += result.optimal_matching.back() == 'n';
  }
  EXPECT_GT(inexact, 0);
}

TEST(SweepTest, RefusesBadGrids) {
  EXPECT_TRUE(IsRefusal(ValidateSweep({.sizes = {0}}), "size"));
  EXPECT_TRUE(IsRefusal(ValidateSweep({.sizes = {5000}}), "limit"));
  EXPECT_TRUE(IsRefusal(ValidateSweep({.settings = {3}}), "setting"));
  EXPECT_TRUE(IsRefusal(ValidateSweep({.instances = 0}), "instance"));
  EXPECT_TRUE(IsRefusal(ValidateSweep({.study = {.delta = 1}}), "delta"));
}

TEST(AnytimeTest, TellsTheThreeMeasuresApart) {
  // The first player takes the first arm, so the second gets its second choice.
  const std::shared_ptr<const Market> market =
      MarketOf(2, {{0, 1}, {0}, {1}, {1}, {1}});
  const std::vector<double> truth = {0.9, 0.1, 0.9, 0.5, 0.2, 0.1};
  const auto measure = [&](std::vector<double> seen) {
    const std::unique_ptr<Learner> learner =
        Learn({market, seen}, {.algorithm = "naive", .min_gap = 1},
              ExactRewards({market, seen}));
    const AnytimeMeasures measures = MeasureAnytime(*learner, truth, {0, 3});
    return std::tuple(measures.optimal_matching, measures.orders_to_partner,
                      measures.all_orders);
  };
  EXPECT_EQ(measure(truth), std::tuple(true, true, true));
  EXPECT_EQ(measure({0.9, 0.1, 0.9, 0.5, 0.1, 0.2}),
            std::tuple(true, true, false));
  EXPECT_EQ(measure({0.9, 0.1, 0.5, 0.9, 0.2, 0.1}),
            std::tuple(true, false, false));
  EXPECT_EQ(measure({0.9, 0.1, 0.9, 0.2, 0.5, 0.1}),
            std::tuple(false, false, false));
}

TEST(LowerBoundTest, IsTheHardestComparisonThatAnArmWouldAccept) {
  const auto kl = [](double p, double q) {
    return p * std::log(p / q) + (1 - p) * std::log((1 - p) / (1 - q));
  };
  double best = 0;
  for (int step = 1; step < 1000; ++step) {
    const double w = step / 1000.0;
    const double z = w * 0.9 + (1 - w) * 0.6;
    best = std::max(best, w * kl(0.9, z) + (1 - w) * kl(0.6, z));
  }
  // The second player's near tie is with an arm that would refuse it.
  const std::vector<double> means = {0.9, 0.6, 0.501, 0.5};
  EXPECT_NEAR(
      MatchingsLowerBound(*MarketOf(2, {{0, 1}, {0, 1}}), means, {0, 3}, 0.1),
      kl(0.1, 0.9) / best, 0.01);
}

}  // namespace
}  // namespace stablemate
