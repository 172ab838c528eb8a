// Refuses JSON that no market within the limits needs, as it is read.
//
// Protobuf's parser takes hundreds of bytes for each bracket, and builds every
// value before anything can count them.

#ifndef TOOLS_FILES_LAYOUTS_JSON_LIMITS_H_
#define TOOLS_FILES_LAYOUTS_JSON_LIMITS_H_

#include "absl/status/status.h"
#include "tools/files/tables/text_file.h"

namespace stablemate {

// Reads the rest of `file` into its text. ResourceExhausted at the line that
// passes a limit. Checks no syntax: that is the parser's job.
absl::Status ReadWholeJson(TextFile& file, bool is_market_message);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_JSON_LIMITS_H_
