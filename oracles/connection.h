// A Connection is a client's gRPC channel to a server, with its keepalive, TLS
// and token. The oracle client and StudyClient make their calls through one. It
// connects on first use, and is thread-safe.

#ifndef ORACLES_CONNECTION_H_
#define ORACLES_CONNECTION_H_

#include <grpcpp/channel.h>
#include <grpcpp/client_context.h>

#include <memory>

#include "absl/status/status.h"
#include "oracles/connection_options.h"
#include "stablemate/v1/service.grpc.pb.h"

namespace stablemate {

class Connection {
 public:
  explicit Connection(ConnectionOptions options);

  const std::shared_ptr<grpc::Channel>& channel() const { return channel_; }
  v1::StudyService::Stub& stub() const { return *stub_; }

  // A context for one call. It carries the token.
  std::unique_ptr<grpc::ClientContext> NewContext() const;

  // Converts a call's status. The result has the text of the server's error, or
  // names the address if the server could not be reached.
  absl::Status Explain(const grpc::Status& status) const;

 private:
  ConnectionOptions options_;
  std::shared_ptr<grpc::Channel> channel_;
  std::unique_ptr<v1::StudyService::Stub> stub_;
};

}  // namespace stablemate

#endif  // ORACLES_CONNECTION_H_
