#include "tools/main/serve_command.h"

#include "service/server.h"
#include "tools/cli/data_dir.h"
#include "tools/cli/server_flags.h"
#include "tools/web/programme_services.h"
#include "tools/web/web_server.h"

namespace stablemate {
namespace {

struct ServeCommand {
  absl::StatusOr<ExitCode> Run() {
    RETURN_IF_ERROR(flags.Resolve());
    ServerOptions& options = flags.options;
    if (!in_memory) {
      ASSIGN_OR_RETURN(options.data_dir, DataDirOrDefault(options.data_dir));
    }
    const bool has_page = !web_options.listen.empty();
    if (!has_page && !web_options.hosts.empty())
      return Invalid("--http-host needs --http");
    const Signals signals;
    std::unique_ptr<Server> server;
    std::unique_ptr<WebServer> web;  // Stops first.
    if (has_page) {
      ASSIGN_OR_RETURN(web, WebServer::Open(web_options, options));
    }
    ASSIGN_OR_RETURN(
        server, Server::Start(options,
                              has_page ? ProgrammeServices(options) : nullptr));
    std::string more;
    if (!server->metrics_address().empty())
      more = "metrics on " + server->metrics_address() + '\n';
    if (has_page) {
      RETURN_IF_ERROR(web->Serve(*server));
      more += "web page on " + web->url() + '\n';
    }
    AnnounceAndWait(signals, server->address(), more);
    return ExitCode::kDone;
  }

  ServerFlags flags;
  WebOptions web_options;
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
  const Command web = command.Section("Web page");
  web.AddFlag("--http", "ADDR", serve.web_options.listen,
              "Serve the web page and the JSON API at HOST:PORT, under the "
              "same rules for TLS and the token");
  web.AddRepeated("--http-host", "NAME", serve.web_options.hosts,
                  "A name that browsers call the server by, other than its "
                  "address or those in its certificate");
  web.AddFlag("--http-rate", "N", serve.web_options.requests_a_second,
              "Requests a second from one address (default 200)");
  command.Section("Security")
      .AddSwitch("--allow-remote-metrics", options.allow_remote_metrics,
                 "Serve metrics beyond loopback");
}

}  // namespace stablemate
