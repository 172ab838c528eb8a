// Fills in the sheets that `study ask` writes.

#ifndef TESTS_SUPPORT_SHEETS_H_
#define TESTS_SUPPORT_SHEETS_H_

#include <gtest/gtest.h>

#include <functional>
#include <string>

#include "absl/strings/match.h"
#include "absl/strings/str_split.h"
#include "tests/support/process.h"

namespace stablemate {

// Gives the cells to add to a row of a sheet, from its other cells.
using Rule = std::function<std::string(const Words& cells)>;

inline constexpr int kPlayer = 3;
inline constexpr int kArm = 4;
inline constexpr int kTrial = 5;
inline constexpr int kKey = 6;

inline Words Filled(Words sheet, const Rule& rule) {
  for (size_t row = 1; row < sheet.size(); ++row) {
    sheet[row].erase(sheet[row].find_last_not_of(',') + 1);
    sheet[row] += "," + rule(absl::StrSplit(sheet[row], ','));
  }
  return sheet;
}

inline Words Filled(const Words& sheet, const std::string& cells) {
  return Filled(sheet, [&cells](const Words& /*row*/) { return cells; });
}

inline testing::AssertionResult Said(const Ending& ending,
                                     const std::string& text) {
  return testing::AssertionResult(ending.exit_code == 0 &&
                                  absl::StrContains(ending.out, text))
         << "expected \"" << text << "\", not " << ending;
}

}  // namespace stablemate

#endif  // TESTS_SUPPORT_SHEETS_H_
