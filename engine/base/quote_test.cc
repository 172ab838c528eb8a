#include "engine/base/quote.h"

#include <string>

#include "gtest/gtest.h"

namespace stablemate {
namespace {

TEST(QuoteTest, AcceptsUtf8UpToEachBoundary) {
  for (const char* text : {"", "\x7f", "\u0080", "\u07ff", "\u0800", "\ud7ff",
                           "\ue000", "\U00010000", "\U0010ffff"}) {
    EXPECT_TRUE(IsUtf8(text)) << Printable(text);
  }
}

TEST(QuoteTest, RefusesStrayCutOverlongAndOutOfRangeSequences) {
  for (const char* text : {"\x80", "ok\xc3", "\xe2\x82", "\xe2\x28\xa1",
                           "\xc0\xaf", "\xe0\x9f\xbf", "\xf0\x8f\xbf\xbf",
                           "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xff"}) {
    EXPECT_FALSE(IsUtf8(text)) << Printable(text);
  }
}

TEST(QuoteTest, EscapesOnlyWhatCouldControlADisplay) {
  EXPECT_EQ(Printable("Zoë 東京 %s <b>"), "Zoë 東京 %s <b>");
  EXPECT_EQ(Printable("a\n\x1b[2J"), "a\\u000a\\u001b[2J");
  EXPECT_EQ(Printable(std::string("a\0z", 3)), "a\\u0000z");
  EXPECT_EQ(Printable("\x7f\u009b\u2028"), "\\u007f\\u009b\\u2028");
  EXPECT_EQ(Printable("\u202ez\u202c\u2066z\u2069"),
            "\\u202ez\\u202c\\u2066z\\u2069");
  EXPECT_EQ(Printable("caf\xe9s"), "caf\\xe9s");
}

TEST(QuoteTest, QuotesAndShortens) {
  EXPECT_EQ(Quote(""), "\"\"");
  EXPECT_EQ(Quote("say \"hi\"\t"), R"("say \"hi\"\u0009")");
  const std::string longest(200, 'x');
  EXPECT_EQ(Quote(longest), '"' + longest + '"');
  EXPECT_EQ(Quote(longest + 'y'), '"' + longest + "...\"");
}

TEST(QuoteTest, ShortensBetweenCharacters) {
  const std::string start(198, 'x');
  EXPECT_EQ(Quote(start + "東京"), '"' + start + "...\"");
}

}  // namespace
}  // namespace stablemate
