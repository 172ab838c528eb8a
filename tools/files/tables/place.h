// Where in a user's file something is, for errors and warnings.

#ifndef TOOLS_FILES_TABLES_PLACE_H_
#define TOOLS_FILES_TABLES_PLACE_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "absl/strings/str_cat.h"

namespace stablemate {

struct Place {
  const std::string& file;
  int64_t line = 0;  // From 1; 0 stands for the whole file.

  // `file:line: cause`
  template <typename... Parts>
  std::string Say(const Parts&... cause) const {
    return absl::StrCat(file, line > 0 ? absl::StrCat(":", line) : "", ": ",
                        cause...);
  }
  template <typename... Parts>
  absl::Status Error(const Parts&... cause) const {
    return absl::InvalidArgumentError(Say(cause...));
  }
  absl::Status OverLimit(int64_t limit, const char* things) const {
    return absl::ResourceExhaustedError(
        Say("too many ", things, "; the limit is ", limit));
  }
  // `status` with this place in front of its message.
  absl::Status Locate(const absl::Status& status) const {
    return status.ok() ? status
                       : absl::Status(status.code(), Say(status.message()));
  }
};

// Follows the line number through text with LF, CRLF or CR line ends.
class LineCounter {
 public:
  void Pass(char c) {
    line_ += c == '\r' || (c == '\n' && !after_cr_) ? 1 : 0;
    after_cr_ = c == '\r';
  }
  void Pass(std::string_view text) {
    for (const char c : text) Pass(c);
  }
  int64_t line() const { return line_; }

 private:
  int64_t line_ = 1;
  bool after_cr_ = false;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_PLACE_H_
