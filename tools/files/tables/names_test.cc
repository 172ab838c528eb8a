#include "tools/files/tables/names.h"

#include <gtest/gtest.h>

#include <utility>

namespace stablemate {
namespace {

using Names = std::vector<std::string>;

TEST(NamesTest, OnlyWholeNumbersAndUnicodeFormsAreMerged) {
  EXPECT_EQ(NameKey("1.0"), "1");
  EXPECT_EQ(NameKey("-20.00"), "-20");
  EXPECT_EQ(NameKey("0.0"), "0");
  EXPECT_EQ(NameKey("Jose\u0301"), "Jos\u00E9");
  for (const char* name : {"007", "007.0", "1.10", "10", "1.", ".0", "v1.0",
                           "1.0.0", "1e0", "Ann", "\uFB01", "\xFF"}) {
    EXPECT_EQ(NameKey(name), name);
  }
}

TEST(NamesTest, SuggestsTheClosestName) {
  const Names known = {"north", "Zoë", "7", "a1", "Worchester", "Worcester"};
  const std::pair<const char*, std::string> cases[] = {
      {"nroth", "north"}, {"NORTH ", "north"}, {"nort", "north"},
      {"zoe", "Zoë"},     {"007", "7"},        {"Worcestre", "Worcester"}};
  for (const auto& [name, meant] : cases) {
    EXPECT_EQ(DidYouMean(name, known).Text(),
              "did you mean \"" + meant + "\"?");
  }
  for (const char* name : {"south", "a2", "8", "north"}) {
    EXPECT_EQ(DidYouMean(name, known).Text(), "") << name;
  }
}

TEST(NamesTest, RespellsButPrefersAnExactMatch) {
  Names names = {"1", "Jos\u00E9", "2", "other"};
  RespellNames(names, Names{"1.0", "Jose\u0301", "2.0", "2"});
  EXPECT_EQ(names, (Names{"1.0", "Jose\u0301", "2", "other"}));
}

TEST(NamesTest, NaturalOrderIsTotal) {
  const Names sorted = {"2",   "10",  "99999999999999999999999",
                        "p",   "p02", "p2",
                        "p2a", "p10", "q1"};
  for (size_t i = 0; i < sorted.size(); ++i) {
    for (size_t j = 0; j < sorted.size(); ++j) {
      EXPECT_EQ(NaturalLess(sorted[i], sorted[j]), i < j) << i << " " << j;
    }
  }
}

}  // namespace
}  // namespace stablemate
