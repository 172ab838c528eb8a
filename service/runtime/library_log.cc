#include "service/runtime/library_log.h"

#include <google/protobuf/stubs/logging.h>
#include <grpc/support/log.h>

#include <string>
#include <string_view>

#include "service/runtime/log.h"

namespace stablemate {
namespace {

void Forward(LogLevel level, std::string_view library, std::string_view text) {
  Log(level, "library_message", {{"library", library}, {"message", text}});
}

// gRPC's errors are mostly a peer's doing, such as a failed handshake, so only
// a failed assertion, which precedes an abort, is logged as an error.
void OnGrpcLine(gpr_log_func_args* line) {
  const std::string_view text = line->message;
  LogLevel level = line->severity == GPR_LOG_SEVERITY_ERROR ? LogLevel::kWarning
                                                            : LogLevel::kInfo;
  if (text.starts_with("assertion failed")) level = LogLevel::kError;
  Forward(level, "grpc", text);
}

void OnProtobufLine(google::protobuf::LogLevel level, const char* /*file*/,
                    int /*line*/, const std::string& text) {
  Forward(level == google::protobuf::LOGLEVEL_FATAL ? LogLevel::kError
                                                    : LogLevel::kWarning,
          "protobuf", text);
}

}  // namespace

void CaptureLibraryLogs() {
  gpr_set_log_function(OnGrpcLine);
  google::protobuf::SetLogHandler(OnProtobufLine);
}

}  // namespace stablemate
