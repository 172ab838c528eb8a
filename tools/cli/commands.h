// Each function adds one command, or one family of them, to `parent`.

#ifndef TOOLS_CLI_COMMANDS_H_
#define TOOLS_CLI_COMMANDS_H_

#include "tools/cli/command.h"

namespace stablemate {

void AddLearnCommand(const Command& parent);
void AddAssessCommand(const Command& parent);
void AddPlanCommand(const Command& parent);
void AddSolveCommand(const Command& parent);
void AddCheckCommand(const Command& parent);
void AddGenerateCommand(const Command& parent);

void AddHealthCommand(const Command& parent);
void AddOracleCommand(const Command& parent);
void AddConformanceCommand(const Command& parent);
void AddExperimentCommand(const Command& parent);
void AddEnvironmentCommand(const Command& parent);
// backup and restore.
void AddBackupCommands(const Command& parent);
// create, show, list, watch, budget and delete.
void AddStudyCommands(const Command& parent);
// ask, tell and export.
void AddFeedbackCommands(const Command& parent);
// observe, update, advance and changes.
void AddChangeCommands(const Command& parent);

}  // namespace stablemate

#endif  // TOOLS_CLI_COMMANDS_H_
