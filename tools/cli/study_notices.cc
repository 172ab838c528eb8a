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
std::vector<std::string> InFlags(const auto& messages, const auto& texts) {
  if (messages.empty()) return {texts.begin(), texts.end()};
  std::vector<std::string> worded;
  for (const v1::UserMessage& message : messages)
    worded.push_back(FromProto(message).Text(AsFlag));
  return worded;
}

}  // namespace

void WarnOfBudget(const v1::Study& study) {
  if (!study.budget_warning().empty()) Warn(Printable(study.budget_warning()));
}

void WarnOfNoiseConflict(const v1::Progress& progress) {
  if (progress.has_noise_conflict()) Warn(progress.noise_conflict().message());
}

void PrintChange(const v1::Change& change, const std::string& indent) {
  for (std::string line : InFlags(change.messages(), change.lines())) {
    if (!line.empty()) line[0] = absl::ascii_toupper(line[0]);
    std::cout << indent << Printable(line) << ".\n";
  }
  for (const std::string& warning :
       InFlags(change.warning_messages(), change.warnings()))
    Warn(warning);
}

}  // namespace stablemate
