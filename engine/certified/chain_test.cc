// The accounts of a Chain, and of a Bank whose tolerance changes.

#include "engine/certified/chain.h"

#include <cmath>
#include <map>
#include <vector>

#include "gtest/gtest.h"

namespace stablemate {
namespace {

constexpr Claim kFirst{Side::kPlayers, 0, 1};
constexpr Claim kSecond{Side::kPlayers, 2, 3};

class ChainTest : public testing::Test {
 protected:
  void Multiply(double first, double second) {
    const auto log_factor = [&](const Claim& claim) {
      return std::log(claim == kFirst ? first : second);
    };
    const std::vector<int32_t> all_sampled(4);
    bank_.SettleBets(all_sampled, log_factor);
    chain_.SettleBets(all_sampled, log_factor, bank_);
  }
  void OpenChain() { chain_.Open(std::vector{kFirst, kSecond}, 0.8, bank_); }
  void OpenAccounts() {
    bank_.Rebalance(std::vector<Bank::Request>{{kFirst, 1}, {kSecond, 1}}, 0.4,
                    2);
  }

  Bank bank_{0.1};
  Chain chain_{SavedState()};
};

TEST_F(ChainTest, ALinkIsSureOnlyOnceAllBeforeItAre) {
  OpenChain();
  Multiply(2, 13);
  EXPECT_FALSE(bank_.Sure(kSecond));
  EXPECT_DOUBLE_EQ(bank_.reserve(), 0.02);
  Multiply(7, 0.01);
  EXPECT_TRUE(bank_.Sure(kFirst) && bank_.Sure(kSecond));
  EXPECT_DOUBLE_EQ(bank_.reserve(), 0.1);
}

TEST_F(ChainTest, ALinkThatIsGivenUpLimitsTheRepaymentToItsWealth) {
  OpenChain();
  Multiply(2, 0.25);
  chain_.Shorten(1, bank_);
  Multiply(7, 100);
  EXPECT_TRUE(bank_.Sure(kFirst));
  EXPECT_FALSE(bank_.Sure(kSecond));
  EXPECT_DOUBLE_EQ(bank_.reserve(), 0.02 + 0.08 * 0.25);
}

TEST_F(ChainTest, ARaisedToleranceKeepsBetsButWritesOffTheirLosses) {
  OpenAccounts();
  Multiply(10, 0.5);
  bank_.ChangeTolerance(0, 0.1);
  EXPECT_DOUBLE_EQ(bank_.Wealth(kFirst), 0.2);
  Multiply(1000, 1000);
  EXPECT_DOUBLE_EQ(bank_.reserve(), 0.09);
}

TEST_F(ChainTest, ALoweredToleranceKeepsOnlyThePrincipalAndANoteOfEachWin) {
  OpenAccounts();
  Multiply(1000, 10);
  bank_.ChangeTolerance(0.2, 0.1);
  EXPECT_EQ(bank_.Wealth(kFirst) + bank_.Wealth(kSecond), 0);
  EXPECT_EQ(bank_.EarlierWin(kFirst), 0.2);
  EXPECT_EQ(bank_.EarlierWin(kSecond), INFINITY);
  EXPECT_DOUBLE_EQ(bank_.reserve(), 0.1);
}

}  // namespace
}  // namespace stablemate
