// Hands a port's connections to gRPC, whose own listener gives up for good the
// first time that the process has no descriptor to spare.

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

  // `intake` belongs to a server that has started. A connection is dropped once
  // what was sent on it has gone unacknowledged for `patience`.
  Acceptor(std::unique_ptr<Port> port, std::unique_ptr<Intake> intake,
           std::chrono::milliseconds patience);
  // Closes the port, but not the connections.
  ~Acceptor();

 private:
  void AcceptUntil(const std::stop_token& stop) const;

  const std::unique_ptr<Port> port_;
  const std::unique_ptr<Intake> intake_;
  const int patience_ms_;
  std::jthread thread_;
};

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_ACCEPTOR_H_
