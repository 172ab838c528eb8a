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
  const auto market = Parse<v1::Market>(
      "arms { name: 'north' ranking: ['bo', 'ann'] } arms { name: 'south' "
      "ranking: 'bo' }");
  Assess(MakeMarket(market).value(), {},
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
