// Checks that an error has the right code and names its cause.
//
//   EXPECT_TRUE(IsRefusal(ValidateSettings({.delta = 2}), "delta"));

#ifndef ENGINE_TESTING_REFUSAL_H_
#define ENGINE_TESTING_REFUSAL_H_

#include <string>

#include "absl/status/status.h"
#include "absl/strings/match.h"
#include "gtest/gtest.h"

namespace stablemate {

inline ::testing::AssertionResult IsRefusal(
    const absl::Status& status, const std::string& cause,
    absl::StatusCode code = absl::StatusCode::kInvalidArgument) {
  if (status.code() == code && absl::StrContains(status.message(), cause))
    return ::testing::AssertionSuccess();
  return ::testing::AssertionFailure()
         << "got " << status << ", not " << code << " with: " << cause;
}

}  // namespace stablemate

#endif  // ENGINE_TESTING_REFUSAL_H_
