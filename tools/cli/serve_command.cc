#include <sys/resource.h>

#include <iostream>

#include "engine/quote.h"
#include "service/library_log.h"
#include "service/log.h"
#include "service/server.h"
#include "tools/cli/commands.h"
#include "tools/cli/connection_flags.h"
#include "tools/cli/data_dir.h"
#include "tools/cli/signals.h"

namespace stablemate {
namespace {

// Each oracle takes a descriptor, and the usual soft limit is 1,024.
void RaiseDescriptorLimit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  setrlimit(RLIMIT_NOFILE, &limit);
}

absl::StatusOr<LogLevel> ParseLogLevel(const std::string& name) {
  if (name == "info") return LogLevel::kInfo;
  if (name == "warning") return LogLevel::kWarning;
  if (name == "error") return LogLevel::kError;
  if (name == "off") return LogLevel::kOff;
  return Invalid("--log-level: expected info, warning, error or off, not ",
                 Quote(name));
}

struct ServeCommand {
  absl::Status Resolve() {
    if (options.max_studies < 1 || options.max_streams < 1 ||
        max_memory_mib < 1) {
      return Invalid(
          "--max-studies, --max-streams and --max-memory-mib "
          "must be at least 1");
    }
    // Room for a few requests of the largest size.
    if (max_network_mib < 16)
      return Invalid("--max-network-mib must be at least 16");
    if (!(keepalive >= 0.1 && keepalive <= 86'400))
      return Invalid("--keepalive must be from 0.1 to 86400 seconds");
    options.max_memory_bytes = int64_t{max_memory_mib} << 20;
    options.max_network_bytes = int64_t{max_network_mib} << 20;
    options.keepalive =
        std::chrono::milliseconds(static_cast<int64_t>(keepalive * 1000));
    if (!in_memory) {
      ASSIGN_OR_RETURN(options.data_dir, DataDirOrDefault(options.data_dir));
    }
    if (certificate_file.empty() != key_file.empty())
      return Invalid("give both --tls-cert and --tls-key");
    ASSIGN_OR_RETURN(options.tls_certificate,
                     ReadCertificates(certificate_file));
    ASSIGN_OR_RETURN(options.tls_key,
                     ReadPrivateKey(key_file, options.tls_certificate));
    ASSIGN_OR_RETURN(options.token, ReadToken(token_file));
    ASSIGN_OR_RETURN(const LogLevel level, ParseLogLevel(log_level));
    SetLogLevel(level);
    CaptureLibraryLogs();
    return absl::OkStatus();
  }

  absl::StatusOr<ExitCode> Run() {
    RETURN_IF_ERROR(Resolve());
    RaiseDescriptorLimit();
    // A log reader that goes away must not take the server with it.
    std::signal(SIGPIPE, SIG_IGN);
    const Signals signals;
    ASSIGN_OR_RETURN(const std::unique_ptr<Server> server,
                     Server::Start(options));
    std::cout << "listening on " << server->address() << '\n';
    if (!server->metrics_address().empty())
      std::cout << "metrics on " << server->metrics_address() << '\n';
    std::cout.flush();
    while (signals.WaitForStop(std::chrono::hours(1)) == 0) {
    }
    return ExitCode::kDone;
  }

  ServerOptions options;
  bool in_memory = false;
  std::string certificate_file;
  std::string key_file;
  std::string token_file;
  int max_memory_mib = static_cast<int>(options.max_memory_bytes >> 20);
  int max_network_mib = static_cast<int>(options.max_network_bytes >> 20);
  double keepalive = std::chrono::duration<double>(options.keepalive).count();
  std::string log_level = "info";
};

}  // namespace

void AddServeCommand(const Command& parent) {
  const Command command = parent.AddCommand("serve", "Run the server");
  auto& serve = command.RunWith<ServeCommand>();
  ServerOptions& options = serve.options;
  command.AddFlag(
      "--listen", "ADDR", options.listen,
      "HOST:PORT or unix:PATH; port 0 picks one (default 127.0.0.1:7450)");
  const Flag data_dir = AddDataDirFlag(command, options.data_dir);
  command
      .AddSwitch("--in-memory", serve.in_memory,
                 "Keep nothing on disk: for simulations")
      .Excludes(data_dir);
  command.AddFlag("--metrics-listen", "ADDR", options.metrics_listen,
                  "Serve Prometheus metrics at http://ADDR/metrics");
  command.AddFlag("--log-level", "LEVEL", serve.log_level,
                  "info (default), warning, error or off");

  const Command security = command.Section("Security");
  security.AddFlag("--tls-cert", "FILE", serve.certificate_file,
                   "The certificate chain, in PEM");
  security.AddFlag("--tls-key", "FILE", serve.key_file,
                   "Its private key, in PEM");
  security.AddFlag(
      "--token-file", "FILE", serve.token_file,
      "The bearer token that callers need (default $STABLEMATE_TOKEN)");
  security.AddSwitch("--allow-insecure", options.allow_insecure,
                     "Listen beyond loopback without both TLS and a token");
  security.AddSwitch("--allow-remote-metrics", options.allow_remote_metrics,
                     "Serve metrics beyond loopback");

  const Command limits = command.Section("Limits");
  limits.AddFlag("--max-studies", "N", options.max_studies,
                 "Studies, running or not (default 10,000)");
  limits.AddFlag("--max-streams", "N", options.max_streams,
                 "Open streams (default 4,096)");
  limits.AddFlag("--max-memory-mib", "N", serve.max_memory_mib,
                 "Memory for studies (default 4,096)");
  limits.AddFlag("--max-network-mib", "N", serve.max_network_mib,
                 "Memory for requests on their way in (default 1,024)");
  limits.AddFlag("--keepalive", "SECONDS", serve.keepalive,
                 "Ping a silent peer after this, and drop it after twice this "
                 "(default 20)");
  command.SetFooter(
      "Prints \"listening on HOST:PORT\" when ready. "
      "SIGTERM or Ctrl-C drains it.");
}

}  // namespace stablemate
