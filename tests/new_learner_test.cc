// A learner that only this file registers. Nothing else knows of it, yet it is
// validated, listed, swept, converted and stored like the others.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <numeric>

#include "absl/strings/ascii.h"
#include "engine/algorithm/algorithm.h"
#include "engine/algorithm/setting_table.h"
#include "engine/market/cover.h"
#include "engine/market/stable_matching.h"
#include "engine/testing/refusal.h"
#include "engine/testing/simulator.h"
#include "service/api/convert.h"
#include "service/store/snapshot_codec.h"
#include "tools/harness/experiment/results_file.h"

namespace stablemate {
namespace {

// Tries every pair 200 times a stage, until two stages end with the same
// matching. That is no guarantee, which is why it lives in a test.
class Twice final : public Strategy {
 public:
  Twice(const StudyView& view, SavedState saved)
      : view_(view), last_(std::move(saved.integers["last"])) {
    last_.resize(view.market.num_players(), kNoPair);
  }

  void Observe(std::span<const PairId> /*pairs*/) override {
    const Matching now = BestMatching();
    finished_ = std::ranges::equal(now, last_);
    last_.assign(now.begin(), now.end());
  }
  bool Finished() const override { return finished_; }
  int64_t Plan(Batch& batch) override {
    const size_t pairs = view_.market.num_pairs();
    batch = {std::vector<PairId>(pairs), std::vector<int32_t>(pairs, 1), 200};
    std::iota(batch.pairs.begin(), batch.pairs.end(), 0);
    batch.cover_size = CoverSize(view_.market, batch.pairs, batch.counts);
    return 1;
  }
  Matching BestMatching() const override {
    const Scores means = view_.Means();
    return DeferredAcceptance({view_.market, means.players}, Side::kPlayers);
  }
  Certificate Explain() const override { return {BestMatching()}; }
  SavedState Save() const override { return {.integers = {{"last", last_}}}; }

 private:
  StudyView view_;
  std::vector<int64_t> last_;
  bool finished_ = false;
};

REGISTER_ALGORITHM({.name = "twice",
                    .number = 100,
                    .takes = {"batch_growth"},
                    .saves = {{"last", SavedShape::kIntegerByPlayer}},
                    .make = MakeStrategy<Twice>});

TEST(NewLearnerTest, IsListedAndValidated) {
  EXPECT_THAT(AlgorithmNames(), testing::EndsWith("budgeted, twice"));
  EXPECT_TRUE(ValidateSettings({.algorithm = "twice", .batch_growth = 1}).ok());
  EXPECT_TRUE(
      IsRefusal(ValidateSettings({.algorithm = "twice", .tolerance = 1}),
                "twice cannot keep its guarantee"));
  EXPECT_TRUE(
      IsRefusal(ValidateSettings({.algorithm = "uniform", .batch_growth = 1}),
                "for certified, budgeted, twice only"));
}

TEST(NewLearnerTest, IsSweptWithTheSettingsThatItTakes) {
  const Sweep sweep{.sizes = {3},
                    .algorithms = {"twice", "uniform"},
                    .instances = 1,
                    .study = {.tolerance = 0.1, .batch_growth = 0.5}};
  const RunKey run = RunsOf(sweep).back();
  EXPECT_EQ(Contender::Parse(run.algorithm, sweep.study).value().settings,
            (Settings{.algorithm = "twice", .batch_growth = 0.5}));
  const std::string path = testing::TempDir() + "twice.csv";
  ASSERT_TRUE(ResultsFile::Open(path, sweep, true)
                  ->Add(Simulate(sweep, run).value())
                  .ok());
  const RunResult result =
      ResultsFile::Open(path, sweep, false)->results().at(run);
  EXPECT_TRUE(result.certified);
  EXPECT_EQ(result.matchings, 600 * result.batches);
}

TEST(NewLearnerTest, ComesBackFromTheStoresFormats) {
  const TrueMarket truth = RandomMarket(1, SquareShape(3));
  const Settings settings{.algorithm = "twice"};
  const auto learner = Learner::Create(truth.market, settings).value();
  ASSERT_TRUE(learner->Tell(AnswerBatch(*learner, ExactRewards(truth))).ok());

  LearnerState state =
      DecodeSnapshot(
          EncodeSnapshot(learner->state(), learner->strategy_state()), true)
          .value();
  state.progress = learner->progress();
  const auto restored =
      Learner::Restore(truth.market, FromProto(ToProto(settings)).value(),
                       state)
          .value();
  ASSERT_TRUE(RunToEnd(*restored, ExactRewards(truth)).ok());
  EXPECT_EQ(restored->progress().batches, 2);

  state.strategy.integers["last"].pop_back();
  EXPECT_TRUE(absl::IsDataLoss(
      Learner::Restore(truth.market, settings, state).status()));
}

TEST(TablesTest, AgreeWithTheApi) {
  for (const Algorithm& algorithm :
       Algorithms().first(Algorithms().size() - 1)) {
    EXPECT_EQ(v1::Algorithm_Name(algorithm.number),
              "ALGORITHM_" + absl::AsciiStrToUpper(algorithm.name));
  }
  // The API has one more, for "unspecified", and this file has one of its own.
  EXPECT_EQ(v1::Algorithm_descriptor()->value_count(), Algorithms().size());
  // All fields but the algorithm and the reward range.
  EXPECT_EQ(v1::Settings::descriptor()->field_count() - 2,
            SettingTable().size());
  for (const Settings& settings :
       {Settings{"certified",
                 0.2,
                 {},
                 {1, 5, {}, false, true},
                 0.3,
                 7,
                 true,
                 3,
                 0.4},
        Settings{.algorithm = "naive", .min_gap = 2, .scale = {.noise_sd = 3}},
        Settings{.scale = {.noise_sd_auto = true}}})
    EXPECT_EQ(FromProto(ToProto(settings)).value(), settings);
}

}  // namespace
}  // namespace stablemate
