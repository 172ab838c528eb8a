// An Acceptor accepts the connections of a Port on its own thread, and hands
// them to gRPC. It replaces gRPC's own listener, which stops for good the first
// time that the process has no free file descriptor.

#ifndef SERVICE_RUNTIME_ACCEPTOR_H_
#define SERVICE_RUNTIME_ACCEPTOR_H_

#include <grpcpp/server_builder.h>

#include <chrono>
#include <memory>
#include <thread>

#include "service/runtime/port.h"

namespace stablemate {

class Acceptor {
 public:
  using Intake = grpc::experimental::ExternalConnectionAcceptor;

  // `intake` must belong to a server that has started. A connection is dropped
  // if data that was sent on it stays unacknowledged for `timeout`.
  Acceptor(std::unique_ptr<Port> port, std::unique_ptr<Intake> intake,
           std::chrono::milliseconds timeout);
  // Closes the port. Connections that were accepted stay open.
  ~Acceptor();

 private:
  void AcceptUntil(const std::stop_token& stop) const;

  const std::unique_ptr<Port> port_;
  const std::unique_ptr<Intake> intake_;
  const int timeout_ms_;
  std::jthread thread_;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_ACCEPTOR_H_
