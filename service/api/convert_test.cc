#include "service/api/convert.h"

#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <string>

#include "proto/server_level.h"
#include "service/api/result.h"

namespace stablemate {
namespace {

template <typename T>
T Parse(const std::string& text) {
  T message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message));
  return message;
}

// South does not allow ann. Each argument is more of a message in text format.
absl::StatusOr<std::shared_ptr<const Market>> TwoArms(
    const std::string& market, const std::string& north = "",
    const std::string& south = "") {
  return MakeMarket(Parse<v1::Market>(
      "arms { name: 'north' ranking: ['bo', 'ann'] " + north +
      "} arms { name: 'south' ranking: 'bo' " + south + "}" + market));
}

TEST(PriorEntriesTest, GiveTheSameMarketAsAPriorInEachArm) {
  EXPECT_EQ(*TwoArms("prior_entries { player: 'bo' arm: 'south' arm_value: 3 }"
                     "prior_entries { player: 'ann' arm: 'north' value: 0 }"
                     "prior_entries { player: 'bo' arm: 'north' value: nan }"
                     "prior_is_ranks: true")
                 .value(),
            *TwoArms("prior_is_ranks: true", "prior: [nan, 0]", "arm_prior: 3")
                 .value());
}

TEST(PriorEntriesTest, AnEntryForAPairThatIsNotAllowedIsLeftOut) {
  EXPECT_EQ(
      *TwoArms("prior_entries { player: 'ann' arm: 'south' value: 1 }").value(),
      *TwoArms("").value());
}

TEST(PriorEntriesTest, ARefusalHasACodeAndTheNames) {
  const auto refusal = [](const std::string& entries,
                          const std::string& north = "") {
    return MessageOf(
        TwoArms("prior_entries: [" + entries + "]", north).status());
  };
  const Message player = refusal("{ player: 'cy' arm: 'north' }");
  ASSERT_EQ(player.code, "prior_unknown_player");
  EXPECT_EQ(*player.text.Find<Name>("player"), Name{"cy"});
  const Message arm = refusal("{ player: 'bo' arm: 'west' }");
  ASSERT_EQ(arm.code, "prior_unknown_arm");
  EXPECT_EQ(*arm.text.Find<Name>("player"), Name{"bo"});
  EXPECT_EQ(*arm.text.Find<Name>("arm"), Name{"west"});
  const std::string entry = "{ player: 'ann' arm: 'south' }";
  EXPECT_EQ(refusal(entry + "," + entry).code, "prior_repeated");
  EXPECT_EQ(refusal(entry, "prior: [1, 2]").code, "prior_in_two_forms");
}

TEST(StopReasonTest, GivesTheReleasedStatusAndIsRecoveredFromIt) {
  const std::pair<Progress, v1::StudyStatus> cases[] = {
      {{}, v1::STUDY_STATUS_RUNNING},
      {{.stop_reason = StopReason::kCertified}, v1::STUDY_STATUS_CERTIFIED},
      {{.stop_reason = StopReason::kBudgetSpent},
       v1::STUDY_STATUS_BUDGET_EXHAUSTED},
      {{.stop_reason = StopReason::kNoiseConflict,
        .noise_conflict = NoiseConflict()},
       v1::STUDY_STATUS_BUDGET_EXHAUSTED}};
  for (const auto& [progress, status] : cases) {
    v1::Progress message = ToProto(progress);
    EXPECT_EQ(message.status(), status);
    EXPECT_EQ(FromProto(message), progress);
    message.clear_stop_reason();  // As an older release stored it.
    EXPECT_EQ(FromProto(message), progress);
  }
}

TEST(StopReasonTest, AnAssessmentThatDoesNotCertifyHasTooShortAHistory) {
  v1::ReadResultResponse result;
  Assess(TwoArms("").value(), {},
         Parse<v1::History>("pairs { player: 'bo' arm: 'north' rewards: 1 }"),
         {})
      .value()
      .Next(result);
  EXPECT_EQ(result.study().progress().stop_reason(),
            v1::STOP_REASON_HISTORY_TOO_SHORT);
  EXPECT_EQ(result.study().progress().status(),
            v1::STUDY_STATUS_BUDGET_EXHAUSTED);
  EXPECT_EQ(result.study().api_level(), kApiLevel);
}

}  // namespace
}  // namespace stablemate
