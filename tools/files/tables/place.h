// Where in a user's file something is, for errors and warnings.

#ifndef TOOLS_FILES_TABLES_PLACE_H_
#define TOOLS_FILES_TABLES_PLACE_H_

#include <cstdint>
#include <string>
#include <string_view>

#include "absl/status/status.h"
#include "engine/base/message.h"
#include "engine/base/status_macros.h"

namespace stablemate {

struct Place {
  const std::string& file;
  int64_t line = 0;  // From 1; 0 stands for the whole file.

  // A message about this place. The arguments are those of a Message.
  template <typename... Values>
  Message Say(const char* code, Pattern<sizeof...(Values)> pattern,
              const Values&... values) const {
    return Message(code, pattern, values...).At(file, line);
  }

  // An InvalidArgument error about this place.
  absl::Status Error(const Message& message) const {
    return Invalid(message.At(file, line));
  }
  template <typename... Values>
  absl::Status Error(const char* code, Pattern<sizeof...(Values)> pattern,
                     const Values&... values) const {
    return Invalid(Say(code, pattern, values...));
  }

  absl::Status OverLimit(int64_t limit, const char* things) const {
    return ResourceExhausted(Say("file_over_limit",
                                 "too many {things}; the limit is {limit}",
                                 things, limit));
  }

  // Returns `status`, with this place if it is an error.
  absl::Status Locate(const absl::Status& status) const {
    return status.ok()
               ? status
               : ErrorStatus(status.code(), MessageOf(status).At(file, line));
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
