// A server's side of TLS.

#ifndef SERVICE_RUNTIME_CREDENTIALS_H_
#define SERVICE_RUNTIME_CREDENTIALS_H_

#include <grpcpp/security/server_credentials.h>

#include <memory>
#include <string>

#include "absl/status/statusor.h"

namespace stablemate {

// From PEM text; without either, no TLS. InvalidArgument for one alone, or for
// a pair that OpenSSL will not serve, such as one that is too weak.
absl::StatusOr<std::shared_ptr<grpc::ServerCredentials>> MakeCredentials(
    const std::string& certificates, const std::string& key);

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_CREDENTIALS_H_
