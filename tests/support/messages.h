// Checks on statuses and protocol messages.

#ifndef TESTS_SUPPORT_MESSAGES_H_
#define TESTS_SUPPORT_MESSAGES_H_

#include <google/protobuf/text_format.h>
#include <gtest/gtest.h>

#include <string>
#include <utility>

#include "absl/status/statusor.h"
#include "absl/strings/match.h"

namespace stablemate {

// A message from its text format.
template <typename Message>
Message Parse(const std::string& text) {
  Message message;
  EXPECT_TRUE(google::protobuf::TextFormat::ParseFromString(text, &message))
      << text;
  return message;
}

// Fails the test, and gives an empty value, if there is none.
template <typename T>
T ValueOf(absl::StatusOr<T> result) {
  EXPECT_TRUE(result.ok()) << result.status();
  return result.ok() ? *std::move(result) : T();
}

// Whether `status` has this code, and `text` in its message.
inline testing::AssertionResult Is(const absl::Status& status,
                                   absl::StatusCode code,
                                   const std::string& text = "") {
  return testing::AssertionResult(status.code() == code &&
                                  absl::StrContains(status.message(), text))
         << "the status is " << status;
}

template <typename T>
testing::AssertionResult Is(const absl::StatusOr<T>& result,
                            absl::StatusCode code,
                            const std::string& text = "") {
  return Is(result.status(), code, text);
}

}  // namespace stablemate

#endif  // TESTS_SUPPORT_MESSAGES_H_
