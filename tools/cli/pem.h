// Checks of TLS files before gRPC gets them, since it names neither the file
// nor the cause.

#ifndef TOOLS_CLI_PEM_H_
#define TOOLS_CLI_PEM_H_

#include <string>

#include "absl/status/status.h"

namespace stablemate {

// InvalidArgument unless `pem` has a certificate, and no damaged one.
absl::Status CheckCertificates(const std::string& pem);

// InvalidArgument unless `pem` has the first certificate's key, unencrypted.
absl::Status CheckPrivateKey(const std::string& pem,
                             const std::string& certificates);

}  // namespace stablemate

#endif  // TOOLS_CLI_PEM_H_
