// Refuses JSON that no market within the limits needs, as it is read.
//
// Protobuf's parser takes hundreds of bytes for each bracket, and builds every
// value before anything can count them.

#ifndef TOOLS_CLI_TABLES_JSON_LIMITS_H_
#define TOOLS_CLI_TABLES_JSON_LIMITS_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "tools/cli/tables/place.h"

namespace stablemate {

// Checks no syntax: that is the parser's job.
class JsonLimits {
 public:
  // `file` names the text in errors, and must outlive this.
  explicit JsonLimits(const std::string& file) : file_(file) {}

  // Takes the next part of the text. ResourceExhausted at the line that passes
  // a limit.
  absl::Status Pass(std::string_view text);

 private:
  void Count(char c);

  const std::string& file_;
  LineCounter lines_;
  char quote_ = 0;  // The one that opened the current string.
  bool escaped_ = false;
  int64_t bytes_ = 0;
  int64_t value_bytes_ = 0;
  int64_t values_ = 0;
  int64_t pairs_ = 0;
  int64_t players_ = 0;
  int64_t objects_ = 0;
  int64_t depth_ = 0;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_TABLES_JSON_LIMITS_H_
