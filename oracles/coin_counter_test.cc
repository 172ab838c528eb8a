#include "oracles/coin_counter.h"

#include <hwy/targets.h>

#include <random>
#include <vector>

#include "gtest/gtest.h"

namespace stablemate {
namespace {

void ExpectTheTapesCounts(int entries, bool even, std::mt19937_64& random) {
  CoinCounter counter;
  Batch batch{.repeats = static_cast<int64_t>(1 + random() % 9)};
  std::vector<int64_t> asked;
  std::vector<Tally> expected;
  for (PairId pair = 0; pair < 2 * entries; ++pair) {
    const Tape tape(random(), pair, 3);
    asked.push_back(static_cast<int64_t>(random() >> 30));
    // Some chances are exactly a number of the tape, which is then no success.
    const double chance = pair % 10 == 1
                              ? tape.Uniform(asked.back())
                              : static_cast<double>(random() % 11) / 10;
    counter.AddPair(tape, chance);
    if (pair % 2 == 0) continue;
    batch.pairs.push_back(pair);
    batch.counts.push_back(even ? 2 : static_cast<int32_t>(1 + random() % 5));
    Tally& tally = expected.emplace_back();
    for (int64_t trial = 0; trial < batch.counts.back() * batch.repeats;
         ++trial) {
      const double reward = tape.Uniform(asked.back() + trial) < chance ? 1 : 0;
      tally.Add(reward, /*bounded=*/true);
    }
  }
  std::vector<Tally> tallies;
  counter.Count(batch, asked, tallies);
  EXPECT_TRUE(tallies == expected) << entries << " entries";
  if (!even) return;

  std::vector<Tally> totals(asked.size());
  for (int half = 0; half < 2; ++half)
    counter.Add(batch.pairs, batch.repeats, asked, totals);
  for (size_t entry = 0; entry < batch.pairs.size(); ++entry)
    ASSERT_EQ(totals[batch.pairs[entry]], expected[entry]);
}

TEST(CoinCounterTest, EveryInstructionSetReadsTheSameTape) {
  std::mt19937_64 random(1);
  for (const int64_t target : hwy::SupportedAndGeneratedTargets()) {
    SCOPED_TRACE(hwy::TargetName(target));
    hwy::SetSupportedTargetsForTest(target);
    for (const int entries : {1, 7, 8, 9, 256, 257, 1000}) {
      ExpectTheTapesCounts(entries, /*even=*/true, random);
      ExpectTheTapesCounts(entries, /*even=*/false, random);
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

}  // namespace
}  // namespace stablemate
