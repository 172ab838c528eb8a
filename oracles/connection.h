// A client's way to a server: the channel, its keepalive, TLS and the token.

#ifndef ORACLES_CONNECTION_H_
#define ORACLES_CONNECTION_H_

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <memory>
#include <string>

#include "absl/status/status.h"
#include "oracles/connection_options.h"
#include "stablemate/v1/service.grpc.pb.h"

namespace stablemate {

// Connects on first use. Thread-safe.
class Connection {
 public:
  explicit Connection(ConnectionOptions options);

  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  v1::StudyService::Stub& stub() const { return *stub_; }

  // For one call; it carries the token.
  std::unique_ptr<grpc::ClientContext> NewContext() const;

  // The same status, saying which server it could not reach, if so.
  absl::Status Explain(const grpc::Status& status) const;

 private:
  ConnectionOptions options_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<v1::StudyService::Stub> stub_;
};

}  // namespace stablemate

#endif  // ORACLES_CONNECTION_H_
