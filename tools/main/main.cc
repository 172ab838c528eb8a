#include <malloc.h>
#include <sys/prctl.h>

#include <csignal>
#include <cstdlib>

#include "tools/cli/commands.h"
#include "tools/cli/messages.h"
#include "tools/main/serve_command.h"

int main(int argc, char** argv) {
  using stablemate::Command;
  // Past a limit on file size, fail the write instead of killing the process.
  std::signal(SIGXFSZ, SIG_IGN);
  // For the Python package, which cannot clean up if it is killed.
  if (std::getenv("STABLEMATE_END_WITH_PARENT") != nullptr)
    prctl(PR_SET_PDEATHSIG, SIGKILL);
  // A study moves between threads. By default glibc would keep a copy of its
  // freed memory for each of them.
  mallopt(M_MMAP_THRESHOLD, 1 << 20);
  mallopt(M_TRIM_THRESHOLD, 8 << 20);
  const auto result = Command::Main(
      argc, argv,
      "Learns a market's player-optimal stable matching from noisy rewards.",
      [](const Command& root) {
        AddLearnCommand(root);
        AddAssessCommand(root);
        AddPlanCommand(root);
        AddSolveCommand(root);
        AddCheckCommand(root);
        AddGenerateCommand(root);
        AddServeCommand(root);
        AddHealthCommand(root);
        AddBackupCommands(root);
        AddOracleCommand(root);
        const Command study = root.AddCommand(
            "study", "Create, read, answer and change studies on a server");
        AddStudyCommands(study);
        AddFeedbackCommands(study);
        AddChangeCommands(study);
        AddConformanceCommand(root);
        AddExperimentCommand(root);
        AddEnvironmentCommand(root);
        root.SetFooter(
            "Exit codes: 0 done, 1 failure at run time, 2 bad input, 3 not "
            "certified: the budget ran out, the log is too short, or the "
            "rewards contradict --noise-sd.");
      });
  return static_cast<int>(FinishCommand(result));
}
