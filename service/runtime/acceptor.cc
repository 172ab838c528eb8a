#include "service/runtime/acceptor.h"

#include <netinet/tcp.h>
#include <sys/socket.h>
#include <unistd.h>

#include <optional>
#include <string>
#include <utility>

#include "service/runtime/log.h"

namespace stablemate {
namespace {

constexpr auto kRetryTime = std::chrono::milliseconds(50);
constexpr auto kTimeBetweenWarnings = std::chrono::minutes(1);

}  // namespace

Acceptor::Acceptor(std::unique_ptr<Port> port, std::unique_ptr<Intake> intake,
                   std::chrono::milliseconds timeout)
    : port_(std::move(port)),
      intake_(std::move(intake)),
      timeout_ms_(static_cast<int>(timeout.count())),
      thread_([this](const std::stop_token& stop) { AcceptUntil(stop); }) {}

Acceptor::~Acceptor() {
  thread_.request_stop();
  port_->Shut();
}

void Acceptor::AcceptUntil(const std::stop_token& stop) const {
  std::chrono::steady_clock::time_point next_warning;
  while (!stop.stop_requested()) {
    const absl::StatusOr<std::optional<int>> accepted =
        port_->Accept(std::chrono::seconds(1));
    if (!accepted.ok()) {
      if (const auto now = std::chrono::steady_clock::now();
          now >= next_warning) {
        Log(LogLevel::kWarning, "connections_waiting",
            {{"cause", static_cast<std::string>(accepted.status().message())}});
        next_warning = now + kTimeBetweenWarnings;
      }
      std::this_thread::sleep_for(kRetryTime);
    } else if (accepted->has_value()) {
      Intake::NewConnectionParameters connection{.fd = **accepted};
      // gRPC would log each caller that is gone already, as health probes are.
      sockaddr_storage peer{};
      socklen_t size = sizeof(peer);
      if (getpeername(connection.fd, reinterpret_cast<sockaddr*>(&peer),
                      &size) != 0) {
        close(connection.fd);
        continue;
      }
      // Keepalive pings queue behind a stuck write, so TCP must time out too.
      setsockopt(connection.fd, IPPROTO_TCP, TCP_USER_TIMEOUT, &timeout_ms_,
                 sizeof(timeout_ms_));
      intake_->HandleNewConnection(&connection);
    }
  }
}

}  // namespace stablemate
