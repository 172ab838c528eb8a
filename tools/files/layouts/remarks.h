// What the readers have to tell the user about the files, whether or not the
// reading succeeds.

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
  // Returns the first doubt as an error. But a script that was written for
  // release 0.1.0 must still get its result. So if that release could read
  // every file, the doubts become warnings instead.
  absl::Status SettleDoubts() {
    if (!all_released && !doubts.empty()) return Invalid(doubts[0]);
    for (const Message& doubt : doubts)
      warnings.push_back(doubt.WithSuffix(Phrase("; took the first")));
    doubts.clear();
    return absl::OkStatus();
  }

  std::vector<Reading> readings;
  std::vector<Message> warnings;
  // A doubt describes two ways to read a file. The first is the one that was
  // taken.
  std::vector<Message> doubts;
  bool all_released = true;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_REMARKS_H_
