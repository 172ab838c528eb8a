// A WebServer gives a Server's calls an HTTP face, and serves the page that
// uses them. `stablemate serve --http` starts one.
//
//   ASSIGN_OR_RETURN(auto web, WebServer::Open(web_options, options));
//   const Server::Extension services = ProgrammeServices(options);
//   ASSIGN_OR_RETURN(auto server, Server::Start(options, services));
//   RETURN_IF_ERROR(web->Serve(*server));
//   WaitForSignal();
//   web.reset();  // Before the server.

#ifndef TOOLS_WEB_WEB_SERVER_H_
#define TOOLS_WEB_WEB_SERVER_H_

#include <memory>
#include <stop_token>
#include <string>
#include <vector>

#include "service/server.h"
#include "tools/web/guards.h"
#include "tools/web/http_server.h"

namespace stablemate {

struct WebOptions {
  std::string listen;
  std::vector<std::string> hosts;  // More names that browsers may call it by.
  int requests_a_second = 200;     // From one address.
};

class WebServer : private HttpHandler {
 public:
  // Takes the port. InvalidArgument for bad or unsafe options, and Unavailable
  // if it cannot listen.
  static absl::StatusOr<std::unique_ptr<WebServer>> Open(
      WebOptions web, const ServerOptions& options);

  // Cancels the calls that are left.
  ~WebServer() override;

  // `server` must have ProgrammeServices, and outlive this.
  absl::Status Serve(const Server& server);

  // Such as http://127.0.0.1:8080.
  const std::string& url() const { return url_; }

 private:
  WebServer(const WebOptions& web, ServerOptions options,
            std::unique_ptr<Port> port);

  std::variant<HttpResponse, int64_t> Screen(
      const HttpRequest& request) override;
  HttpResponse Answer(const HttpRequest& request) override;

  const ServerOptions options_;
  const std::string url_;
  const SiteGuard site_;
  RateLimit by_address_;
  std::unique_ptr<Port> port_;  // Until Serve().
  const Server* server_ = nullptr;
  std::stop_source stop_;
  std::unique_ptr<HttpServer> http_;
};

}  // namespace stablemate

#endif  // TOOLS_WEB_WEB_SERVER_H_
