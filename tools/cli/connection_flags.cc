#include "tools/cli/connection_flags.h"

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <fstream>
#include <system_error>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/strip.h"
#include "engine/base/quote.h"
#include "tools/cli/pem.h"

namespace stablemate {
namespace {

constexpr size_t kLongestToken = 4096;

absl::StatusOr<std::string> ReadSmallFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  std::string text(1 << 20, '\0');
  if (file) file.read(text.data(), std::ssize(text));
  if (!file.eof()) {
    return Invalid(
        path, ": cannot read it: ",
        file ? "it is too large" : std::generic_category().message(errno));
  }
  text.resize(file.gcount());
  return static_cast<std::string>(absl::StripPrefix(text, "\xEF\xBB\xBF"));
}

template <typename Check>
absl::StatusOr<std::string> ReadPemFile(const std::string& path, Check check) {
  if (path.empty()) return "";
  ASSIGN_OR_RETURN(std::string text, ReadSmallFile(path));
  if (!absl::StrContains(text, "-----BEGIN "))
    return Invalid(path, ": it is not a PEM file in ASCII or UTF-8");
  if (const absl::Status status = check(text); !status.ok())
    return Invalid(MessageOf(status).At(path));
  return text;
}

}  // namespace

absl::StatusOr<std::string> ReadCertificates(const std::string& path) {
  return ReadPemFile(path, CheckCertificates);
}

absl::StatusOr<std::string> ReadPrivateKey(const std::string& path,
                                           const std::string& certificates) {
  return ReadPemFile(path, [&certificates](const std::string& text) {
    return CheckPrivateKey(text, certificates);
  });
}

absl::StatusOr<std::string> ReadToken(const std::string& path) {
  std::string token;
  if (!path.empty()) {
    ASSIGN_OR_RETURN(token, ReadSmallFile(path));
  } else if (const char* variable = std::getenv("STABLEMATE_TOKEN");
             variable != nullptr && *variable != '\0') {
    token = variable;
  } else {
    return "";
  }
  absl::StripAsciiWhitespace(&token);
  if (token.empty() || token.size() > kLongestToken ||
      !std::ranges::all_of(token, absl::ascii_isgraph)) {
    return Invalid(path.empty() ? "STABLEMATE_TOKEN" : path,
                   ": a token is one word of 1 to ", kLongestToken,
                   " printable ASCII characters, not in UTF-16");
  }
  return token;
}

Flag ConnectionFlags::AddTo(const Command& command,
                            const std::string& by_default) {
  const Command section = command.Section("Connection");
  const Flag server = section.AddFlag(
      "--server", "ADDR", address_,
      "The server: HOST:PORT or unix:PATH (default " + by_default + ")");
  AddAccessTo(section);
  return server;
}

void ConnectionFlags::AddAccessTo(const Command& section) {
  section.AddSwitch("--tls", tls_,
                    "Use TLS, trusting the system's authorities");
  section.AddFlag("--tls-ca", "FILE", tls_ca_,
                  "Use TLS, trusting the certificates in this PEM file");
  section.AddFlag("--token-file", "FILE", token_file_,
                  "The bearer token (default $STABLEMATE_TOKEN)");
  section.AddSwitch("--allow-insecure", allow_insecure_,
                    "Send the token to another machine without TLS");
}

absl::StatusOr<ConnectionOptions> ConnectionFlags::Resolve(
    const std::string& server) const {
  const absl::StatusOr<ListenAddress> address = ListenAddress::Parse(server);
  if (!address.ok()) {
    return Invalid(
        "--server: expected HOST:PORT, [IPV6]:PORT or unix:PATH, not ",
        Quote(server));
  }
  // An error already holds gRPC's reason, which gRPC would print again at each
  // attempt. Whoever wants those lines can set the variable.
  setenv("GRPC_VERBOSITY", "NONE", /*replace=*/0);
  ConnectionOptions options{.address = address->ToString(),
                            .local = address->is_local(),
                            .tls = tls_ || !tls_ca_.empty()};
  ASSIGN_OR_RETURN(options.tls_roots, ReadCertificates(tls_ca_));
  ASSIGN_OR_RETURN(options.token, ReadToken(token_file_));
  if (!options.token.empty() && !options.tls && !options.local &&
      !allow_insecure_) {
    return Invalid(
        "the token would cross the network in plain text; pass --tls, --tls-ca "
        "or --allow-insecure");
  }
  return options;
}

}  // namespace stablemate
