#include "tools/cli/server_flags.h"

#include <sys/resource.h>

#include <iostream>

#include "engine/base/quote.h"
#include "service/runtime/library_log.h"
#include "service/runtime/log.h"
#include "tools/cli/connection_flags.h"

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

}  // namespace

void ServerFlags::AddTo(const Command& command, const std::string& held) {
  held_ = held;
  command.AddFlag("--listen", "ADDR", options.listen,
                  "HOST:PORT or unix:PATH; port 0 picks one (default " +
                      options.listen + ")");
  command.AddFlag("--log-level", "LEVEL", log_level_,
                  "info (default), warning, error or off");

  const Command security = command.Section("Security");
  security.AddFlag("--tls-cert", "FILE", certificate_file_,
                   "The certificate chain, in PEM");
  security.AddFlag("--tls-key", "FILE", key_file_, "Its private key, in PEM");
  security.AddFlag(
      "--token-file", "FILE", token_file_,
      "The bearer token that callers need (default $STABLEMATE_TOKEN)");
  security.AddSwitch("--allow-insecure", options.allow_insecure,
                     "Listen beyond loopback without both TLS and a token");

  const Command limits = command.Section("Limits");
  limits.AddFlag("--max-" + held, "N", options.max_studies,
                 "The most " + held + " that it holds (default 10,000)");
  limits.AddFlag("--max-streams", "N", options.max_streams,
                 "Open streams (default 4,096)");
  limits.AddFlag("--max-memory-mib", "N", max_memory_mib_,
                 "Memory for " + held + " (default 4,096)");
  limits.AddFlag("--max-network-mib", "N", max_network_mib_,
                 "Memory for requests on their way in (default 1,024)");
  limits.AddFlag("--keepalive", "SECONDS", keepalive_,
                 "Ping a silent peer after this, and drop it after twice this "
                 "(default 20)");
  command.SetFooter(
      "Prints \"listening on HOST:PORT\" when ready. "
      "SIGTERM or Ctrl-C drains it.");
}

absl::Status ServerFlags::Resolve() {
  if (options.max_studies < 1 || options.max_streams < 1 ||
      max_memory_mib_ < 1) {
    return Invalid("--max-", held_,
                   ", --max-streams and --max-memory-mib must be at least 1");
  }
  // Room for a few requests of the largest size.
  if (max_network_mib_ < 16)
    return Invalid("--max-network-mib must be at least 16");
  if (!(keepalive_ >= 0.1 && keepalive_ <= 86'400))
    return Invalid("--keepalive must be from 0.1 to 86400 seconds");
  options.max_memory_bytes = int64_t{max_memory_mib_} << 20;
  options.max_network_bytes = int64_t{max_network_mib_} << 20;
  options.keepalive =
      std::chrono::milliseconds(static_cast<int64_t>(keepalive_ * 1000));
  if (certificate_file_.empty() != key_file_.empty())
    return Invalid("give both --tls-cert and --tls-key");
  ASSIGN_OR_RETURN(options.tls_certificate,
                   ReadCertificates(certificate_file_));
  ASSIGN_OR_RETURN(options.tls_key,
                   ReadPrivateKey(key_file_, options.tls_certificate));
  ASSIGN_OR_RETURN(options.token, ReadToken(token_file_));
  ASSIGN_OR_RETURN(const LogLevel level, ParseLogLevel(log_level_));
  SetLogLevel(level);
  CaptureLibraryLogs();
  RaiseDescriptorLimit();
  // A log reader that goes away must not take the server with it.
  std::signal(SIGPIPE, SIG_IGN);
  return absl::OkStatus();
}

void AnnounceAndWait(const Signals& signals, const std::string& address,
                     const std::string& more_lines) {
  std::cout << "listening on " << address << '\n' << more_lines << std::flush;
  while (signals.WaitForStop(std::chrono::hours(1)) == 0) {
  }
}

}  // namespace stablemate
