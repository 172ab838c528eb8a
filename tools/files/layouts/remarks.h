// What reading a command's files has to say, whether or not it succeeds.

#ifndef TOOLS_FILES_LAYOUTS_REMARKS_H_
#define TOOLS_FILES_LAYOUTS_REMARKS_H_

#include <string>
#include <utility>
#include <vector>

#include "absl/status/status.h"
#include "engine/base/message.h"
#include "engine/base/status_macros.h"

namespace stablemate {

inline constexpr int kShownRows = 5;

// How one file was read.
struct Reading {
  std::string summary;  // One line.
  // The first players or arms, each with what the file says of it.
  std::vector<std::pair<std::string, std::string>> first_rows;
};

struct Remarks {
  // Makes the first doubt an error. But a script for release 0.1.0 must get its
  // result, so if that could read every file, the doubts become warnings.
  absl::Status SettleDoubts() {
    if (!all_released && !doubts.empty()) return Invalid(doubts[0]);
    for (const Message& doubt : doubts)
      warnings.push_back(doubt.WithSuffix(Phrase("; took the first")));
    doubts.clear();
    return absl::OkStatus();
  }

  std::vector<Reading> readings;
  std::vector<Message> warnings;
  // Each names two readings, and first the one that was taken.
  std::vector<Message> doubts;
  bool all_released = true;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_REMARKS_H_
