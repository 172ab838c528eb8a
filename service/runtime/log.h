// Structured logs: one logfmt line for each event, on standard error.
//
//   Log(LogLevel::kInfo, "study_deleted", {{"study", id}});
//   time=2026-01-02T03:04:05.678Z level=info event=study_deleted study="demo"
//
// Text values are always quoted and escaped, so none can forge a line.

#ifndef SERVICE_RUNTIME_LOG_H_
#define SERVICE_RUNTIME_LOG_H_

#include <cstdint>
#include <initializer_list>
#include <string_view>
#include <variant>

namespace stablemate {

enum class LogLevel { kInfo, kWarning, kError, kOff };

struct LogField {
  std::string_view key;
  std::variant<std::string_view, int64_t> value;
};

// Drops the events below `least`. It is thread-safe.
void SetLogLevel(LogLevel least);
// Writes one event. It is thread-safe.
void Log(LogLevel level, std::string_view event,
         std::initializer_list<LogField> fields = {});

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_LOG_H_
