#include "tools/cli/history_flags.h"

#include <utility>

#include "tools/cli/input_flags.h"

namespace stablemate {

Flag HistoryFlags::AddTo(const Command& command) {
  const Command section = command.Section("History");
  const Flag flag = section.AddFlag(
      "--history", "FILE", path,
      "Rewards that you have already: player,arm,reward[,arm_reward]");
  AddSkipFlag(section);
  return flag;
}

void HistoryFlags::AddSkipFlag(const Command& section) {
  section.AddSwitch(
      "--skip-unknown", skip_unknown,
      "Leave out the history of players and arms that the study lacks");
}

absl::StatusOr<HistoryFile> HistoryFlags::Read(
    std::vector<std::string> players, std::vector<std::string> arms,
    const Settings& settings, const ReadingOptions& reading) const {
  Remarks remarks;
  absl::StatusOr<HistoryFile> read =
      ReadHistory(*this, std::move(players), std::move(arms), settings,
                  {.reading = reading}, remarks);
  RETURN_IF_ERROR(Report(remarks, read.status()));
  RETURN_IF_ERROR(reading.CheckAllUsed());
  return read;
}

}  // namespace stablemate
