// Makes the credentials with which a gRPC server offers TLS.

#ifndef SERVICE_RUNTIME_CREDENTIALS_H_
#define SERVICE_RUNTIME_CREDENTIALS_H_

#include <grpcpp/security/server_credentials.h>

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace stablemate {

// Both arguments are PEM text. If both are empty, the server uses no TLS.
// InvalidArgument if only one is given, or if OpenSSL refuses them, as it does
// a weak key.
absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(
    const std::string& certificates, const std::string& key);

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_CREDENTIALS_H_
