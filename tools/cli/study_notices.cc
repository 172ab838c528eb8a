#include "tools/cli/study_notices.h"

#include <iostream>

#include "absl/strings/ascii.h"
#include "engine/base/quote.h"
#include "tools/cli/command.h"

namespace stablemate {

void WarnOfBudget(const v1::Study& study) {
  if (!study.budget_warning().empty()) Warn(Printable(study.budget_warning()));
}

void WarnOfNoiseConflict(const v1::Progress& progress) {
  if (progress.has_noise_conflict()) Warn(progress.noise_conflict().message());
}

void PrintChange(const v1::Change& change, const std::string& indent) {
  for (std::string line : change.lines()) {
    if (!line.empty()) line[0] = absl::ascii_toupper(line[0]);
    std::cout << indent << Printable(line) << ".\n";
  }
  for (const std::string& warning : change.warnings()) Warn(Printable(warning));
}

}  // namespace stablemate
