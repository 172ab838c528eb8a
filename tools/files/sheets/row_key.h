// The key of a sheet's row, such as k12x3wbdnrf: the player's index, the arm's,
// and six letters that depend on the study, the batch and the trial. No
// spreadsheet takes it for a number, a date or a formula. It guards against
// accidents, and is no secret.

#ifndef TOOLS_FILES_SHEETS_ROW_KEY_H_
#define TOOLS_FILES_SHEETS_ROW_KEY_H_

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "stablemate/v1/study.pb.h"

namespace stablemate {

std::string RowKey(const v1::Study& study, int64_t batch, int32_t player,
                   int32_t arm, int64_t trial);

// The player and the arm, if `key` has the form of one.
std::optional<std::pair<int32_t, int32_t>> PairOfKey(std::string_view key);

}  // namespace stablemate

#endif  // TOOLS_FILES_SHEETS_ROW_KEY_H_
