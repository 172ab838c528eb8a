#include "tools/web/http_server.h"

#include <microhttpd.h>
#include <netdb.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <mutex>
#include <thread>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "engine/base/status_macros.h"
#include "service/runtime/quota.h"

namespace stablemate {
namespace {

using Clock = std::chrono::steady_clock;

constexpr unsigned kMostConnections = 1024;
// A whole class of phones may share one address.
constexpr unsigned kMostConnectionsOfOnePeer = 256;
constexpr int64_t kMostBodyBytesInAll = 256 << 20;
// Smaller bodies are never refused for the sake of larger ones.
constexpr int64_t kSmallBodyBytes = 64 << 10;
constexpr auto kPatience = std::chrono::seconds(30);
constexpr auto kPatienceWithUploads = std::chrono::minutes(10);
// Bounds the handshakes of a flood of connections.
constexpr auto kTimeBetweenConnections = std::chrono::milliseconds(2);

constexpr std::pair<const char*, const char*> kSafetyHeaders[] = {
    {"Content-Security-Policy",
     "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; "
     "connect-src 'self'; base-uri 'none'; form-action 'none'; "
     "frame-ancestors 'none'; require-trusted-types-for 'script'; "
     "trusted-types 'none'"},
    {"Referrer-Policy", "no-referrer"},
    {"X-Content-Type-Options", "nosniff"},
    {"Cross-Origin-Opener-Policy", "same-origin"},
    {"Cross-Origin-Resource-Policy", "same-origin"},
    {"Cache-Control", "no-store"}};

// `query` is getpeername or getsockname. Empty if the socket has gone.
std::string HostOf(int socket, int (*query)(int, sockaddr*, socklen_t*)) {
  SocketAddress address{};
  socklen_t size = sizeof(address);
  char host[NI_MAXHOST] = "";
  if (query(socket, &address.any, &size) == 0)
    getnameinfo(&address.any, size, host, sizeof(host), nullptr, 0,
                NI_NUMERICHOST);
  const std::string_view text = host;
  return std::string(text.starts_with("::ffff:") ? text.substr(7) : text);
}

int SocketOf(MHD_Connection* connection) {
  return MHD_get_connection_info(connection, MHD_CONNECTION_INFO_CONNECTION_FD)
      ->connect_fd;
}

HttpRequest ReadHead(MHD_Connection* connection, const char* method,
                     const char* path) {
  HttpRequest request{.method = method,
                      .path = path,
                      .peer_address = HostOf(SocketOf(connection), getpeername),
                      .own_address = HostOf(SocketOf(connection), getsockname)};
  MHD_get_connection_values(
      connection,
      static_cast<MHD_ValueKind>(MHD_HEADER_KIND | MHD_GET_ARGUMENT_KIND),
      [](void* to, MHD_ValueKind kind, const char* name, const char* given) {
        HttpRequest& filled = *static_cast<HttpRequest*>(to);
        const std::string value = given == nullptr ? "" : given;
        if (kind == MHD_GET_ARGUMENT_KIND) {
          filled.query.emplace_back(name, value);
        } else if (const auto [header, is_new] = filled.headers.emplace(
                       absl::AsciiStrToLower(name), value);
                   !is_new) {
          header->second += "," + value;
        }
        return MHD_YES;
      },
      &request);
  return request;
}

MHD_Result Send(MHD_Connection* connection, HttpResponse response) {
  struct Stream {
    std::string part;
    std::function<std::string()> more;
    size_t sent = 0;
  };
  const auto read = [](void* from, uint64_t, char* to, size_t room) -> ssize_t {
    Stream& stream = *static_cast<Stream*>(from);
    if (stream.sent == stream.part.size()) {
      stream.part = stream.more();
      stream.sent = 0;
      if (stream.part.empty()) return MHD_CONTENT_READER_END_OF_STREAM;
    }
    const size_t copied = stream.part.copy(to, room, stream.sent);
    stream.sent += copied;
    return static_cast<ssize_t>(copied);
  };
  MHD_Response* reply =
      response.more
          ? MHD_create_response_from_callback(
                MHD_SIZE_UNKNOWN, 1 << 15, read,
                new Stream{std::move(response.body), std::move(response.more)},
                [](void* stream) { delete static_cast<Stream*>(stream); })
          : MHD_create_response_from_buffer(response.body.size(),
                                            response.body.data(),
                                            MHD_RESPMEM_MUST_COPY);
  if (reply == nullptr) return MHD_NO;
  MHD_add_response_header(reply, "Content-Type", response.type.c_str());
  for (const auto& [name, value] : kSafetyHeaders)
    MHD_add_response_header(reply, name, value);
  for (const auto& [name, value] : response.headers)
    MHD_add_response_header(reply, name, value.c_str());
  const MHD_Result result =
      MHD_queue_response(connection, response.status, reply);
  MHD_destroy_response(reply);
  return result;
}

// One request, from its head to the end of its response.
struct Exchange {
  std::optional<HttpResponse> CheckSize(int64_t bytes) const {
    if (bytes <= most_bytes) return std::nullopt;
    return ErrorResponse(Invalid("the body of this request may have at most ",
                                 most_bytes, " bytes"),
                         413);
  }

  // The library takes no response in the middle of a body, so a refusal waits.
  void Append(const char* data, size_t size) {
    const int64_t bytes = std::ssize(request.body) + static_cast<int64_t>(size);
    if (!refusal) refusal = CheckSize(bytes);
    if (!refusal && bytes > kSmallBodyBytes) {
      if (const absl::Status room = memory.Grow(static_cast<int64_t>(size));
          !room.ok())
        refusal = ErrorResponse(room);
    }
    if (!refusal) request.body.append(data, size);
  }

  HttpRequest request;
  Reservation memory;
  int64_t most_bytes = 0;
  std::optional<HttpResponse> refusal;
};

class Daemon final : public HttpServer {
 public:
  Daemon(std::unique_ptr<Port> port, std::string certificate, std::string key,
         HttpHandler& handler)
      : port_(std::move(port)),
        certificate_(std::move(certificate)),
        key_(std::move(key)),
        handler_(handler) {}

  ~Daemon() override {
    acceptor_.request_stop();
    port_->Shut();
    if (acceptor_.joinable()) acceptor_.join();
    if (daemon_ != nullptr) MHD_stop_daemon(daemon_);
  }

  absl::Status Run() {
    std::vector<MHD_OptionItem> options = {
        {MHD_OPTION_CONNECTION_LIMIT, kMostConnections},
        {MHD_OPTION_PER_IP_CONNECTION_LIMIT, kMostConnectionsOfOnePeer},
        {MHD_OPTION_CONNECTION_TIMEOUT, kPatience.count()}};
    unsigned flags = MHD_USE_THREAD_PER_CONNECTION |
                     MHD_USE_INTERNAL_POLLING_THREAD | MHD_USE_POLL |
                     MHD_USE_ITC | MHD_USE_NO_LISTEN_SOCKET;
    std::string versions =
        "NORMAL:-VERS-ALL:+VERS-TLS1.3:+VERS-TLS1.2";  // As gRPC.
    if (!key_.empty()) {
      flags |= MHD_USE_TLS;
      options.push_back({MHD_OPTION_HTTPS_MEM_CERT, 0, certificate_.data()});
      options.push_back({MHD_OPTION_HTTPS_MEM_KEY, 0, key_.data()});
      options.push_back({MHD_OPTION_HTTPS_PRIORITIES, 0, versions.data()});
    }
    options.push_back({MHD_OPTION_END});
    daemon_ = MHD_start_daemon(
        flags, 0, nullptr, nullptr, OnRequest, this, MHD_OPTION_ARRAY,
        options.data(), MHD_OPTION_NOTIFY_COMPLETED, OnCompleted, this,
        MHD_OPTION_NOTIFY_CONNECTION, OnConnection, this, MHD_OPTION_END);
    if (daemon_ == nullptr)
      return Unavailable(
          "cannot start the web server",
          key_.empty() ? "" : "; GnuTLS may refuse the certificate");
    acceptor_ = std::jthread(
        [this](const std::stop_token& stop) { AcceptUntil(stop); });
    return absl::OkStatus();
  }

 private:
  void AcceptUntil(const std::stop_token& stop) {
    while (!stop.stop_requested()) {
      const absl::StatusOr<std::optional<int>> accepted =
          port_->Accept(std::chrono::seconds(1));
      if (accepted.ok() && accepted->has_value()) {
        SocketAddress peer{};
        socklen_t size = sizeof(peer);
        if (getpeername(**accepted, &peer.any, &size) == 0) {
          MHD_add_connection(daemon_, **accepted, &peer.any,
                             size);  // It owns the socket.
        } else {
          close(**accepted);
        }
      }
      // The library's own timeout starts afresh with each byte.
      for (const std::lock_guard lock(mutex_);
           const auto& [socket, deadline] : deadlines_) {
        if (deadline < Clock::now()) shutdown(socket, SHUT_RDWR);
      }
      std::this_thread::sleep_for(kTimeBetweenConnections *
                                  (accepted.ok() ? 1 : 25));
    }
  }

  // The time that the peer has to send what is due; none while it is our turn.
  void Allow(MHD_Connection* connection, std::optional<Clock::duration> time) {
    const std::lock_guard lock(mutex_);
    if (time) {
      deadlines_[SocketOf(connection)] = Clock::now() + *time;
    } else {
      deadlines_.erase(SocketOf(connection));
    }
  }

  MHD_Result Begin(MHD_Connection* connection, Exchange& exchange) {
    auto screened = handler_.Screen(exchange.request);
    if (auto* refusal = std::get_if<HttpResponse>(&screened))
      return Send(connection, std::move(*refusal));
    exchange.most_bytes = std::get<int64_t>(screened);
    if (int64_t length = 0; absl::SimpleAtoi(
            std::string(exchange.request.Header("content-length").value_or("")),
            &length)) {
      if (auto refusal = exchange.CheckSize(length))
        return Send(connection, *std::move(refusal));
    }
    Allow(connection, exchange.most_bytes > kSmallBodyBytes
                          ? kPatienceWithUploads
                          : kPatience);
    return MHD_YES;
  }

  static MHD_Result OnRequest(void* daemon, MHD_Connection* connection,
                              const char* path, const char* method,
                              const char* /*version*/, const char* data,
                              size_t* size, void** state) {
    Daemon& self = *static_cast<Daemon*>(daemon);
    auto* exchange = static_cast<Exchange*>(*state);
    if (exchange == nullptr) {
      *state = exchange = new Exchange{ReadHead(connection, method, path),
                                       Reservation(self.bodies_)};
      return self.Begin(connection, *exchange);
    }
    if (*size > 0) {
      exchange->Append(data, std::exchange(*size, 0));
      return MHD_YES;
    }
    self.Allow(connection, std::nullopt);
    return Send(connection, exchange->refusal
                                ? *exchange->refusal
                                : self.handler_.Answer(exchange->request));
  }

  static void OnCompleted(void* daemon, MHD_Connection* connection,
                          void** state, MHD_RequestTerminationCode /*why*/) {
    delete static_cast<Exchange*>(std::exchange(*state, nullptr));
    static_cast<Daemon*>(daemon)->Allow(connection, kPatience);
  }

  // The library calls it before it closes the socket.
  static void OnConnection(void* daemon, MHD_Connection* connection,
                           void** /*state*/,
                           MHD_ConnectionNotificationCode event) {
    static_cast<Daemon*>(daemon)->Allow(connection,
                                        event == MHD_CONNECTION_NOTIFY_STARTED
                                            ? std::optional(kPatience)
                                            : std::nullopt);
  }

  const std::unique_ptr<Port> port_;
  std::string certificate_;
  std::string key_;
  HttpHandler& handler_;
  const std::shared_ptr<Quota> bodies_ =
      std::make_shared<Quota>(kMostBodyBytesInAll, "bytes of uploads at once");
  std::mutex mutex_;
  std::map<int, Clock::time_point> deadlines_;  // By socket.
  MHD_Daemon* daemon_ = nullptr;
  std::jthread acceptor_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<HttpServer>> HttpServer::Start(
    std::unique_ptr<Port> port, std::string certificate, std::string key,
    HttpHandler& handler) {
  auto daemon = std::make_unique<Daemon>(
      std::move(port), std::move(certificate), std::move(key), handler);
  RETURN_IF_ERROR(daemon->Run());
  return daemon;
}

}  // namespace stablemate
