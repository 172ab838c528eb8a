#include "engine/algorithm/settings.h"

#include <cmath>
#include <utility>

#include "engine/algorithm/algorithm.h"
#include "engine/algorithm/setting_table.h"
#include "engine/testing/refusal.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

TEST(SettingsTest, ListsTheAlgorithmsForAnUnknownOne) {
  EXPECT_TRUE(IsRefusal(ValidateSettings({.algorithm = "greedy"}),
                        "\"greedy\"; choose from naive, uniform, elimination, "
                        "improved, adaptive, certified"));
}

TEST(SettingsTest, TakesValuesAtTheLimits) {
  const Settings kValid[] = {
      {},
      {.delta = 1e-100, .max_matchings = 1, .max_batch_matchings = 1},
      {.algorithm = "naive", .min_gap = 10, .scale = {-5, 5}},
      {.algorithm = "naive", .min_gap = 10, .scale = {.noise_sd = 1}},
      {.algorithm = "certified", .tolerance = 0.1, .batch_growth = 10},
  };
  for (const Settings& settings : kValid)
    EXPECT_EQ(ValidateSettings(settings), absl::OkStatus());
}

TEST(SettingsTest, AValueOutOfRangeComesWithTheOptionToChange) {
  const Message message = MessageOf(ValidateSettings({.delta = 1.5}));
  EXPECT_EQ(message.code, "invalid_delta");
  ASSERT_EQ(message.remedies.size(), 1U);
  EXPECT_EQ(*message.remedies[0].Find<Option>("option"), Option{"delta"});
}

TEST(SettingsTest, NamesTheSettingThatIsWrong) {
  const std::pair<const char*, Settings> kCases[] = {
      {"delta is a chance, such as 0.05", {.delta = 0}},
      {"delta", {.delta = 1}},
      {"delta", {.delta = NAN}},
      {"at least 1e-100", {.delta = 1e-101}},
      {"reward range", {.scale = {1, 1}}},
      {"reward range", {.scale = {1, 0}}},
      {"reward range", {.scale = {0, INFINITY}}},
      {"reward range", {.scale = {NAN, 1}}},
      {"noise sd", {.scale = {.noise_sd = 0}}},
      {"noise sd", {.scale = {.noise_sd = NAN}}},
      {"max matchings", {.max_matchings = 0}},
      {"max matchings", {.max_matchings = INT64_MAX}},
      {"max batch matchings", {.max_batch_matchings = -1}},
      {"needs the min gap (min_gap)", {.algorithm = "naive"}},
      {"min gap must be positive", {.algorithm = "naive", .min_gap = 0}},
      {"wider than the reward range", {.algorithm = "naive", .min_gap = 1.5}},
      {"for naive only", {.algorithm = "adaptive", .min_gap = 0.1}},
      {"not negative", {.algorithm = "certified", .tolerance = -1}},
      {"with a tolerance", {.algorithm = "improved", .tolerance = 0.1}},
      {"batch growth", {.algorithm = "certified", .batch_growth = 0}},
      {"cannot grow", {.algorithm = "uniform", .batch_growth = 1}},
  };
  for (const auto& [cause, settings] : kCases)
    EXPECT_TRUE(IsRefusal(ValidateSettings(settings), cause));
}

TEST(RewardScaleTest, MapsARangeToTheUnitInterval) {
  const RewardScale stars{1, 5};
  EXPECT_EQ(stars.FromUser(2), 0.25);
  EXPECT_EQ(stars.ToUser(0.75), 4);
  EXPECT_TRUE(stars.Check(1).ok());
  EXPECT_TRUE(stars.Check(5).ok());
  EXPECT_TRUE(IsRefusal(stars.Check(0), "0 is outside the reward range 1,5"));
  EXPECT_TRUE(IsRefusal(stars.Check(5.5), "5.5 is outside"));
  EXPECT_TRUE(IsRefusal(stars.Check(NAN), "NaN"));
}

TEST(RewardScaleTest, MapsTheNoiseToOneHalfAndIgnoresTheRange) {
  const RewardScale noisy{.low = 1, .high = 5, .noise_sd = 3};
  EXPECT_EQ(noisy.FromUser(3), 0.5);
  EXPECT_EQ(noisy.ToUser(-1), -6);
  EXPECT_TRUE(noisy.Check(-1e9).ok());
  EXPECT_TRUE(IsRefusal(noisy.Check(1e12), "too large"));
  EXPECT_TRUE(IsRefusal(noisy.Check(-INFINITY), "too large"));
  EXPECT_TRUE(IsRefusal(noisy.Check(NAN), "NaN"));
}

TEST(AlgorithmDeathTest, ATakenNameOrNumberAbortsAndNamesBothAlgorithms) {
  EXPECT_DEATH(RegisterAlgorithm({.name = "greedy", .number = 7}),
               "greedy .number 7.: budgeted .number 7. has the same");
  EXPECT_DEATH(RegisterAlgorithm({.name = "budgeted", .number = 100}),
               "budgeted .number 100.: budgeted .number 7. has the same");
}

}  // namespace
}  // namespace stablemate
