#include "tools/web/web_server.h"

#include <algorithm>
#include <thread>
#include <utility>

#include "absl/strings/str_join.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/rpc/endpoint.h"
#include "tools/web/assets.h"
#include "tools/web/gateway.h"
#include "tools/web/openapi.h"

namespace stablemate {
namespace {

// Room for the most that a call's files may have, in base64.
constexpr int64_t kMostBodyBytes = 48 << 20;
constexpr int64_t kMostBodyBytesWithLink = 4 << 10;
// So that a caller in a loop costs little.
constexpr auto kPauseBeforeRefusal = std::chrono::milliseconds(250);
constexpr char kOpenApiPath[] = "/v1/openapi.json";

constexpr std::pair<std::string_view, const char*> kTypes[] = {
    {".html", "text/html; charset=utf-8"},
    {".js", "text/javascript; charset=utf-8"},
    {".css", "text/css; charset=utf-8"},
    {".csv", "text/csv; charset=utf-8"},
    {".svg", "image/svg+xml"}};

// The page's own files. They hold nothing of any study, and a browser must have
// them before it can send a token.
std::optional<HttpResponse> PageFile(std::string_view path) {
  if (!path.starts_with('/')) return std::nullopt;
  // A link that a mail program has changed.
  if (path.starts_with("/rate/") || path.starts_with("/rate#"))
    return HttpResponse{.status = 303,
                        .type = "text/plain",
                        .headers = {{"Location", "/rate"}}};
  const auto found = Assets().find(path == "/"       ? "index.html"
                                   : path == "/rate" ? "rate.html"
                                                     : path.substr(1));
  for (const auto& [ending, type] : kTypes) {
    if (found != Assets().end() && found->first.ends_with(ending))
      return HttpResponse{.type = type, .body = std::string(found->second)};
  }
  return std::nullopt;
}

const Route* FindRoute(const HttpRequest& request) {
  const auto found = std::ranges::find_if(Routes(), [&](const Route& route) {
    return route.verb == request.method && route.Match(request.path);
  });
  return found == Routes().end() ? nullptr : &*found;
}

HttpResponse NoRoute(const HttpRequest& request) {
  std::vector<std::string> verbs;
  for (const Route& route : Routes()) {
    if (route.Match(request.path)) verbs.emplace_back(route.verb);
  }
  if (request.path == kOpenApiPath || PageFile(request.path)) verbs = {"GET"};
  if (verbs.empty()) {
    return ErrorResponse(absl::NotFoundError(
        absl::StrCat("there is nothing at ", Quote(request.path), "; ",
                     kOpenApiPath, " lists the routes")));
  }
  HttpResponse response =
      ErrorResponse(Invalid("this path takes ", absl::StrJoin(verbs, " or "),
                            ", not ", Quote(request.method)),
                    405);
  response.headers.emplace_back("Allow", absl::StrJoin(verbs, ", "));
  return response;
}

HttpResponse TooOften() {
  std::this_thread::sleep_for(kPauseBeforeRefusal);
  HttpResponse response = ErrorResponse(
      absl::ResourceExhaustedError("too many requests; try again in a moment"));
  response.headers.emplace_back("Retry-After", "1");
  return response;
}

}  // namespace

absl::StatusOr<std::unique_ptr<WebServer>> WebServer::Open(
    WebOptions web, const ServerOptions& options) {
  if (web.listen.starts_with("unix:"))
    return Invalid("a browser needs HOST:PORT, not a Unix socket");
  if (web.requests_a_second < 1)
    return Invalid(Message("bad_option_value", "{option} must be at least 1",
                           Option{"http_rate"}));
  for (const std::string& host : web.hosts) {
    if (host.empty() || host.find('/') != host.npos)
      return Invalid(Message(
          "bad_option_value",
          "{option} takes a name such as match.example.org, not {value}",
          Option{"http_host"}, Name(host)));
  }
  if (!web.hosts.empty() && options.token.empty() && !options.allow_insecure)
    return Invalid(
        Message("insecure_host",
                "{option} lets other machines in, perhaps through a proxy",
                Option{"http_host"})
            .WithRemedy("give a token, or pass {option}",
                        Option{"allow_insecure"}));
  ASSIGN_OR_RETURN(const ListenAddress address,
                   CheckExposure(web.listen, options));
  absl::StatusOr<std::unique_ptr<Port>> port = Port::Open(address);
  if (!port.ok())
    return ErrorStatus(absl::StatusCode::kUnavailable,
                       MessageOf(port.status())
                           .WithPrefix(Phrase("cannot listen on {address}: ",
                                              Name(web.listen))));
  web.hosts.push_back((*port)->address());
  return std::unique_ptr<WebServer>(
      new WebServer(web, options, *std::move(port)));
}

WebServer::WebServer(const WebOptions& web, ServerOptions options,
                     std::unique_ptr<Port> port)
    : options_(std::move(options)),
      url_((options_.tls_key.empty() ? "http://" : "https://") +
           port->address()),
      site_(web.hosts, options_.tls_certificate),
      by_address_(web.requests_a_second),
      port_(std::move(port)) {}

WebServer::~WebServer() {
  stop_.request_stop();
  http_.reset();
}

absl::Status WebServer::Serve(const Server& server) {
  server_ = &server;
  ASSIGN_OR_RETURN(http_,
                   HttpServer::Start(std::move(port_), options_.tls_certificate,
                                     options_.tls_key, *this));
  return absl::OkStatus();
}

std::variant<HttpResponse, int64_t> WebServer::Screen(
    const HttpRequest& request) {
  if (!by_address_.Allows(request.peer_address)) return TooOften();
  const bool is_page = (request.method == "GET" || request.method == "HEAD") &&
                       PageFile(request.path);
  if (const absl::Status status = site_.Check(request, is_page); !status.ok())
    return ErrorResponse(status);
  if (is_page) return 0;
  const Route* route = FindRoute(request);
  if (route != nullptr && route->takes_link()) return kMostBodyBytesWithLink;
  // The call checks it again, but by then a large body would have been read.
  if (const absl::Status status =
          server_->gate().Admit(request.Header("authorization"));
      !status.ok())
    return ErrorResponse(status);
  if (route == nullptr &&
      !(request.method == "GET" && request.path == kOpenApiPath))
    return NoRoute(request);
  return request.method == "POST" ? kMostBodyBytes : 0;
}

HttpResponse WebServer::Answer(const HttpRequest& request) {
  if (const Route* route = FindRoute(request))
    return CallOverHttp(server_->channel(), *route,
                        route->Match(request.path).value_or(""), request,
                        stop_.get_token());
  if (request.path == kOpenApiPath) {
    static const auto* description = new std::string(OpenApiJson());
    return {.body = *description};
  }
  return PageFile(request.path).value_or(HttpResponse());
}

}  // namespace stablemate
