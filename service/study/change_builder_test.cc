#include "service/study/change_builder.h"

#include <gtest/gtest.h>

#include <string>

namespace stablemate {
namespace {

v1::Change ChangeOfManyPairs(const std::string& name) {
  ChangeBuilder builder;
  for (int i = 0; i < ChangeBuilder::kMostListed + 2; ++i)
    builder.Add(
        {"pair_allowed", "{player} may go to {arm}", Name(name), Name(name)});
  v1::Progress certified;
  certified.set_stop_reason(v1::STOP_REASON_CERTIFIED);
  builder.AddConsequences(certified, v1::Progress());
  builder.Warn(Message("odd", "this is odd").WithRemedy("check it"));
  return WithText(builder.Build());
}

TEST(ChangeBuilderTest,
     CountsTheDifferencesBeyondItsLimitAndStillSaysWhatFollowed) {
  const v1::Change change = ChangeOfManyPairs("ann");
  ASSERT_EQ(change.lines_size(), 1002);
  ASSERT_EQ(change.messages_size(), 1002);
  EXPECT_EQ(change.lines(0), R"("ann" may go to "ann")");
  EXPECT_EQ(change.messages(0).text().values().at("player").name(), "ann");
  EXPECT_EQ(change.lines(1000), "and 2 more");
  EXPECT_EQ(change.lines(1001),
            "the study is no longer certified, and is open again");
  EXPECT_EQ(change.messages(1001).code(), "certificate_lost");
  EXPECT_EQ(change.warnings().at(0), "this is odd; check it");
  EXPECT_EQ(change.warning_messages().at(0).code(), "odd");
}

TEST(ChangeBuilderTest, AChangeWithTheLongestNamesFitsAResponse) {
  EXPECT_EQ(ChangeOfManyPairs(std::string(200, 'x')).messages_size(), 1002);
  const v1::Change escaped = ChangeOfManyPairs(std::string(200, '\1'));
  EXPECT_EQ(escaped.lines_size(), 1002);
  EXPECT_LT(escaped.ByteSizeLong(), 3U << 20);
}

}  // namespace
}  // namespace stablemate
