#include "engine/base/message.h"

#include <string>

#include "engine/base/status_macros.h"
#include "gtest/gtest.h"

namespace stablemate {
namespace {

Message Example() {
  return Message("bad_cell", "{cell} in column {column} is not below {limit}",
                 Name("a\"b"), 3, 0.5)
      .At("ranks.csv", 7)
      .WithRemedy("if it means no pair, give {option}",
                  Option{"unacceptable", "x", "market"});
}

TEST(MessageTest, TheTextHasThePlaceTheValuesAndTheRemedies) {
  EXPECT_EQ(Example().Text(),
            R"(ranks.csv:7: "a\"b" in column 3 is not below 0.5; if it means )"
            "no pair, give unacceptable = x for the market file");
}

TEST(MessageTest, AFrontEndWordsOnlyTheOptions) {
  const Message message("m", "{a} needs {b}", Name("seed"), Option{"seed"});
  EXPECT_EQ(message.Text(
                [](const Option& option) { return "<" + option.name + ">"; }),
            R"("seed" needs <seed>)");
}

TEST(MessageTest, AnErrorCarriesItsWholeMessage) {
  const absl::Status error = Invalid(Example());
  EXPECT_EQ(error.message(), Example().Text());
  const Message carried = MessageOf(error);
  EXPECT_EQ(carried, Example());
  EXPECT_EQ(carried.text.Find<Name>("cell")->text, "a\"b");
  EXPECT_EQ(*carried.text.Find<double>("column"), 3);
  EXPECT_EQ(carried.text.Find<Name>("column"), nullptr);
}

TEST(MessageTest, AnErrorOfPlainTextGetsItsStatusCodeAsItsCode) {
  const Message message = MessageOf(DataLoss("batch ", 3, " is {damaged}"));
  EXPECT_EQ(message.code, "data_loss");
  EXPECT_EQ(message.Text(), "batch 3 is {damaged}");
}

TEST(MessageTest, BracesInAUsersTextAreNeverTakenForPlaceholders) {
  const Phrase inner("{name}", Name("{other}"));
  EXPECT_EQ(Phrase("{inner} and {other}", inner, "{name}").Text(),
            R"("{other}" and {name})");
}

TEST(MessageTest, AValueCanBeLeftOut) {
  EXPECT_EQ(Phrase("batch {batch}{outcome}: late", 2, ", outcome 0")
                .Without("outcome"),
            Phrase("batch {batch}: late", 2));
}

TEST(MessageTest, AMessagesOwnValuesKeepTheirNamesWhenTextIsAddedAroundThem) {
  const Message message =
      Message("m", "arm {arm}", Name("own"))
          .WithPrefix(Phrase("after {arm}, ", Name("first")))
          .WithSuffix(Phrase(" and {arm}", Name("last")));
  EXPECT_EQ(message.Text(), R"(after "first", arm "own" and "last")");
  EXPECT_EQ(message.text.Find<Name>("arm")->text, "own");
}

}  // namespace
}  // namespace stablemate
