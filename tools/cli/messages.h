// Writes the command line's notes, warnings and errors to standard error, with
// options worded as flags.
//
// If the environment has STABLEMATE_MESSAGES=json, each is written as a line of
// JSON instead, for a program that words them in its own way. docs/cli.md gives
// the format.

#ifndef TOOLS_CLI_MESSAGES_H_
#define TOOLS_CLI_MESSAGES_H_

#include <string>

#include "absl/status/statusor.h"
#include "engine/base/message.h"
#include "tools/cli/command.h"

namespace stablemate {

void Note(const std::string& text);
void Warn(const Message& warning);
// For text that is already worded, such as a server's.
void Warn(const std::string& text);

// Turns any error into InvalidArgument, so that it exits as bad input.
absl::Status AsBadInput(const absl::Status& status);

// Writes the error of a command that failed, and returns its exit code.
ExitCode FinishCommand(const absl::StatusOr<ExitCode>& result);

}  // namespace stablemate

#endif  // TOOLS_CLI_MESSAGES_H_
