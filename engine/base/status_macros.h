// What Abseil does not ship for absl::Status: early returns, and errors whose
// message is joined from parts, as by absl::StrCat().
//
//   if (size < 1) return Invalid("a size must be at least 1, not ", size);

#ifndef ENGINE_BASE_STATUS_MACROS_H_
#define ENGINE_BASE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_cat.h"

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
