#include "tools/cli/messages.h"

#include <google/protobuf/util/json_util.h>

#include <cstdlib>
#include <iostream>
#include <string_view>

#include "engine/base/quote.h"
#include "service/api/user_message.h"
#include "tools/cli/flag_names.h"

namespace stablemate {

namespace {

void PrintMessage(std::string_view severity, const Message& message) {
  const char* format = std::getenv("STABLEMATE_MESSAGES");
  if (std::string json;
      format != nullptr && format == std::string_view("json") &&
      google::protobuf::util::MessageToJsonString(ToProto(message), &json)
          .ok()) {
    std::cerr << R"({"severity":")" << severity << R"(","message":)" << json
              << "}\n";
  } else {
    std::cerr << "stablemate: " << (severity == "warning" ? "warning: " : "")
              << Printable(message.Text(AsFlag)) << '\n';
  }
}

}  // namespace

void Note(const std::string& text) {
  PrintMessage("note", Message("text", "{text}", text));
}

void Warn(const Message& warning) { PrintMessage("warning", warning); }

void Warn(const std::string& text) { Warn(Message("text", "{text}", text)); }

absl::Status AsBadInput(const absl::Status& status) {
  return status.ok() ? status : Invalid(MessageOf(status));
}

ExitCode FinishCommand(const absl::StatusOr<ExitCode>& result) {
  if (result.ok() && std::cout.flush()) return *result;
  const absl::Status error = result.ok()
                                 ? Internal("cannot write to standard output")
                                 : result.status();
  PrintMessage("error", MessageOf(error));
  const bool is_bad_input = absl::IsInvalidArgument(error) ||
                            absl::IsAlreadyExists(error) ||
                            absl::IsNotFound(error);
  return is_bad_input ? ExitCode::kBadInput : ExitCode::kFailure;
}

}  // namespace stablemate
