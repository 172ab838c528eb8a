#include "tools/cli/commands.h"
#include "tools/cli/problem_flags.h"
#include "tools/cli/server_flags.h"
#include "tools/harness/environment/environment_server.h"

namespace stablemate {
namespace {

struct EnvironmentCommand {
  absl::StatusOr<ExitCode> Run() {
    if (!(idle_seconds >= 0 && idle_seconds <= 1e9))
      return Invalid("--idle-timeout must be from 0 to 1000000000 seconds");
    ASSIGN_OR_RETURN(const RewardScale scale, problem.Scale());
    if (!problem.has_files() &&
        (scale != RewardScale() || problem.two_sided())) {
      return Invalid(
          "the flags for rewards describe --means or --replay; "
          "a family's come with each call");
    }
    ASSIGN_OR_RETURN(const std::shared_ptr<const Problem> own, problem.Load());
    RETURN_IF_ERROR(flags.Resolve());
    const Signals signals;
    ASSIGN_OR_RETURN(const std::unique_ptr<EnvironmentServer> server,
                     EnvironmentServer::Start(flags.options, own,
                                              absl::Seconds(idle_seconds)));
    AnnounceAndWait(signals, server->address());
    return ExitCode::kDone;
  }

  ServerFlags flags;
  ProblemFlags problem;
  double idle_seconds = 600;
};

}  // namespace

void AddEnvironmentCommand(const Command& parent) {
  const Command command = parent.AddCommand(
      "environment", "Serve simulated markets, for your own learner to play");
  auto& environment = command.RunWith<EnvironmentCommand>();
  environment.flags.options.listen = "127.0.0.1:7460";
  environment.flags.AddTo(command, "episodes");
  command.Section("Limits").AddFlag(
      "--idle-timeout", "SECONDS", environment.idle_seconds,
      "When full, drop the episodes that were idle this long (default 600)");
  environment.problem.AddTo(command);
}

}  // namespace stablemate
