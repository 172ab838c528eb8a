// The paper's algorithms cost exactly what its authors' implementation does.

#include <gtest/gtest.h>

#include <string>
#include <tuple>

#include "absl/strings/str_format.h"
#include "tests/support/cli.h"

namespace stablemate {
namespace {

// The size, the paper's setting, and whether it runs in process.
using Case = std::tuple<int, int, bool>;

class ReferenceRunTest : public testing::TestWithParam<Case> {};

TEST_P(ReferenceRunTest, GivesTheRecordedCountsAndMatching) {
  const auto [size, setting, in_process] = GetParam();
  const std::string folder = absl::StrFormat(
      "tests/data/reference-runs/n%02d-setting%d/", size, setting);
  const Json expected = Json::parse(ReadFile(folder + "expected.json"));
  Words learn = {"learn", "--market=" + folder + "market.csv",
                 "--means=" + folder + "means.csv",
                 "--seed=" + expected.at("seed").dump(),
                 "--delta=" + expected.at("delta").dump()};
  if (in_process) learn.push_back("--in-process");

  ASSERT_FALSE(expected.at("runs").empty());
  for (const auto& run : expected.at("runs").items()) {
    SCOPED_TRACE(run.key());
    const Json result = RunForJson(learn + Words{"--algorithm", run.key()});
    EXPECT_EQ(result.at("status"), "certified");
    EXPECT_EQ(result.at("matching"), expected.at("matching"));
    for (const char* count : {"matchings", "rounds", "rewards"})
      EXPECT_EQ(result.at(count), run.value().at(count)) << count;
  }
}

std::string NameOf(const testing::TestParamInfo<Case>& info) {
  return absl::StrFormat("Size%dSetting%d", std::get<0>(info.param),
                         std::get<1>(info.param));
}

INSTANTIATE_TEST_SUITE_P(InProcess, ReferenceRunTest,
                         testing::Values(Case{3, 1, true}, Case{3, 2, true},
                                         Case{5, 1, true}, Case{5, 2, true},
                                         Case{10, 1, true}, Case{10, 2, true},
                                         Case{20, 1, true}),
                         NameOf);

INSTANTIATE_TEST_SUITE_P(AcrossProcesses, ReferenceRunTest,
                         testing::Combine(testing::Values(3, 5),
                                          testing::Values(1, 2),
                                          testing::Values(false)),
                         NameOf);

}  // namespace
}  // namespace stablemate
