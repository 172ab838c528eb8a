#include <csignal>

#include "tools/cli/commands.h"

int main(int argc, char** argv) {
  using stablemate::Command;
  // A limit on file size then fails the write, with a message, and not the
  // process.
  std::signal(SIGXFSZ, SIG_IGN);
  return Command::Main(
      argc, argv,
      "Learns a market's player-optimal stable matching from noisy rewards.",
      [](const Command& root) {
        AddLearnCommand(root);
        AddSolveCommand(root);
        AddGenerateCommand(root);
        AddServeCommand(root);
        AddOracleCommand(root);
        const Command study = root.AddCommand(
            "study", "Create, read and answer studies on a server");
        AddStudyCommands(study);
        AddFeedbackCommands(study);
        AddExperimentCommand(root);
        root.SetFooter(
            "Exit codes: 0 done, 1 failure at run time, 2 bad input, 3 the "
            "budget ran out.");
      });
}
