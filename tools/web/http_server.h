// An HttpServer carries requests between a Port and a handler, with
// libmicrohttpd. Each connection has a thread of its own, so a handler may
// block, and a slow peer holds up nobody else. It enforces the limits that
// docs/http.md states for connections and bodies, and logs no request.

#ifndef TOOLS_WEB_HTTP_SERVER_H_
#define TOOLS_WEB_HTTP_SERVER_H_

#include <cstdint>
#include <memory>
#include <string>
#include <variant>

#include "service/runtime/port.h"
#include "tools/web/http.h"

namespace stablemate {

// Both methods are called on many threads at once.
class HttpHandler {
 public:
  virtual ~HttpHandler() = default;
  // Called before any of the body is read. Returns a refusal, or the largest
  // body in bytes that the request may have.
  virtual std::variant<HttpResponse, int64_t> Screen(
      const HttpRequest& request) = 0;
  virtual HttpResponse Answer(const HttpRequest& request) = 0;
};

class HttpServer {
 public:
  // Speaks TLS if it is given a certificate and a key, in PEM. `handler` must
  // outlive it.
  static absl::StatusOr<std::unique_ptr<HttpServer>> Start(
      std::unique_ptr<Port> port, std::string certificate, std::string key,
      HttpHandler& handler);

  // Closes every connection, and waits for the handler's calls.
  virtual ~HttpServer() = default;
};

}  // namespace stablemate

#endif  // TOOLS_WEB_HTTP_SERVER_H_
