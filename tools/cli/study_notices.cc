#include "tools/cli/study_notices.h"

#include <iostream>
#include <vector>

#include "absl/strings/ascii.h"
#include "engine/base/quote.h"
#include "service/api/user_message.h"
#include "tools/cli/flag_names.h"
#include "tools/cli/messages.h"

namespace stablemate {

namespace {

// A very large change, or one from a server older than release 0.3.0, has only
// the `texts`.
std::vector<Message> MessagesOrTexts(const auto& messages, const auto& texts) {
  std::vector<Message> found;
  for (const v1::UserMessage& message : messages)
    found.push_back(FromProto(message));
  if (!found.empty()) return found;
  for (const std::string& text : texts)
    found.push_back(Message("text", "{text}", text));
  return found;
}

}  // namespace

void WarnOfBudget(const v1::Study& study) {
  if (!study.budget_warning().empty())
    Warn(Message("budget_too_small", "{text}", study.budget_warning()));
}

void WarnOfNoiseConflict(const v1::Progress& progress) {
  if (progress.has_noise_conflict())
    Warn(Message("noise_conflict", "{text}",
                 progress.noise_conflict().message()));
}

void PrintChange(const v1::Change& change, const std::string& indent) {
  for (const Message& message :
       MessagesOrTexts(change.messages(), change.lines())) {
    std::string line = message.Text(AsFlag);
    if (!line.empty()) line[0] = absl::ascii_toupper(line[0]);
    std::cout << indent << Printable(line) << ".\n";
  }
  for (const Message& warning :
       MessagesOrTexts(change.warning_messages(), change.warnings()))
    Warn(warning);
}

}  // namespace stablemate
