#include "service/server.h"
#include "tools/cli/commands.h"
#include "tools/cli/data_dir.h"
#include "tools/cli/server_flags.h"

namespace stablemate {
namespace {

struct ServeCommand {
  absl::StatusOr<ExitCode> Run() {
    RETURN_IF_ERROR(flags.Resolve());
    ServerOptions& options = flags.options;
    if (!in_memory) {
      ASSIGN_OR_RETURN(options.data_dir, DataDirOrDefault(options.data_dir));
    }
    const Signals signals;
    ASSIGN_OR_RETURN(const std::unique_ptr<Server> server,
                     Server::Start(options));
    AnnounceAndWait(signals, server->address(), server->metrics_address());
    return ExitCode::kDone;
  }

  ServerFlags flags;
  bool in_memory = false;
};

}  // namespace

void AddServeCommand(const Command& parent) {
  const Command command = parent.AddCommand("serve", "Run the server");
  auto& serve = command.RunWith<ServeCommand>();
  ServerOptions& options = serve.flags.options;
  serve.flags.AddTo(command, "studies");
  const Flag data_dir = AddDataDirFlag(command, options.data_dir);
  command
      .AddSwitch("--in-memory", serve.in_memory,
                 "Keep nothing on disk: for simulations")
      .Excludes(data_dir);
  command.AddFlag("--metrics-listen", "ADDR", options.metrics_listen,
                  "Serve Prometheus metrics at http://ADDR/metrics");
  command.Section("Security")
      .AddSwitch("--allow-remote-metrics", options.allow_remote_metrics,
                 "Serve metrics beyond loopback");
}

}  // namespace stablemate
