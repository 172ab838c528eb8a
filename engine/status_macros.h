// Early returns for absl::Status, which Abseil itself does not ship.

#ifndef ENGINE_STATUS_MACROS_H_
#define ENGINE_STATUS_MACROS_H_

#include <utility>

#include "absl/status/status.h"
#include "absl/status/statusor.h"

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

#endif  // ENGINE_STATUS_MACROS_H_
