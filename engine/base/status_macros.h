// Macros that return early on an error, and short functions that make an
// absl::Status.
//
// An error that a user can do something about is made from a Message:
//
//   return Invalid(Message("bad_size", "the size {size} is below 1", size));
//
// Any other may be joined from parts of plain text, as by absl::StrCat():
//
//   return DataLoss("the snapshot of batch ", batch, " is damaged");

#ifndef ENGINE_BASE_STATUS_MACROS_H_
#define ENGINE_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"
#include "engine/base/message.h"

#define RETURN_IF_ERROR(expression)                                     \
  do {                                                                  \
    if (absl::Status macro_status = (expression); !macro_status.ok()) { \
      return macro_status;                                              \
    }                                                                   \
  } while (false)

// NOLINTBEGIN(bugprone-macro-parentheses): `target` may be a declaration.
#define STABLEMATE_JOIN_TOKENS(a, b) a##b
#define STABLEMATE_JOIN(a, b) STABLEMATE_JOIN_TOKENS(a, b)
#define STABLEMATE_ASSIGN_OR_RETURN(result, target, expression) \
  auto result = (expression);                                   \
  if (!result.ok()) return result.status();                     \
  target = *std::move(result)
// NOLINTEND(bugprone-macro-parentheses)

#define ASSIGN_OR_RETURN(target, expression)                                 \
  STABLEMATE_ASSIGN_OR_RETURN(STABLEMATE_JOIN(result_, __COUNTER__), target, \
                              expression)

namespace stablemate {

inline absl::Status Invalid(const Message& message) {
  return ErrorStatus(absl::StatusCode::kInvalidArgument, message);
}
inline absl::Status FailedPrecondition(const Message& message) {
  return ErrorStatus(absl::StatusCode::kFailedPrecondition, message);
}
inline absl::Status AlreadyExists(const Message& message) {
  return ErrorStatus(absl::StatusCode::kAlreadyExists, message);
}
inline absl::Status ResourceExhausted(const Message& message) {
  return ErrorStatus(absl::StatusCode::kResourceExhausted, message);
}

absl::Status Invalid(const auto&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}
absl::Status Internal(const auto&... parts) {
  return absl::InternalError(absl::StrCat(parts...));
}
absl::Status Unavailable(const auto&... parts) {
  return absl::UnavailableError(absl::StrCat(parts...));
}
absl::Status DataLoss(const auto&... parts) {
  return absl::DataLossError(absl::StrCat(parts...));
}
absl::Status FailedPrecondition(const auto&... parts) {
  return absl::FailedPreconditionError(absl::StrCat(parts...));
}

}  // namespace stablemate

#endif  // ENGINE_BASE_STATUS_MACROS_H_
