#include "service/rpc/gate.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "absl/strings/match.h"
#include "engine/quote.h"
#include "engine/status_macros.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {
namespace {

// Tokens are compared by digest, so that timing does not reveal their length.
std::string Digest(absl::string_view token) {
  std::string digest(SHA256_DIGEST_LENGTH, '\0');
  SHA256(reinterpret_cast<const unsigned char*>(token.data()), token.size(),
         reinterpret_cast<unsigned char*>(digest.data()));
  return digest;
}

}  // namespace

grpc::Status ToGrpc(const absl::Status& status) {
  // Escaped, the message must fit a client's default 8 KiB of metadata.
  constexpr size_t kLongestMessage = 1500;
  const auto code = static_cast<grpc::StatusCode>(status.code());
  const std::string message = Printable(
      static_cast<std::string>(status.message().substr(0, kLongestMessage)));
  if (code != grpc::UNAVAILABLE) return {code, message};
  // A broken connection has the same code, but never any details. On the wire a
  // Refusal is the google.rpc.Status that clients expect there.
  v1::Refusal details;
  details.set_code(code);
  details.set_message(message);
  return {code, message, details.SerializeAsString()};
}

Gate::Gate(Resources& resources, const std::string& token)
    : resources_(resources) {
  if (!token.empty()) token_digest_ = Digest(token);
}

absl::Status Gate::Admit(const grpc::ServerContextBase& context) const {
  RETURN_IF_ERROR(CheckToken(context));
  if (is_open_) return absl::OkStatus();
  return Unavailable("the server is starting, and still checking its store");
}

absl::Status Gate::CheckToken(const grpc::ServerContextBase& context) const {
  if (!token_digest_) return absl::OkStatus();
  const auto header = context.client_metadata().find("authorization");
  const bool present = header != context.client_metadata().end();
  if (present) {
    constexpr absl::string_view kScheme = "Bearer ";
    const absl::string_view value(header->second.data(), header->second.size());
    if (absl::StartsWithIgnoreCase(value, kScheme) &&
        CRYPTO_memcmp(Digest(value.substr(kScheme.size())).data(),
                      token_digest_->data(), token_digest_->size()) == 0) {
      return absl::OkStatus();
    }
  }
  ++resources_.counters.unauthenticated_calls;
  return absl::UnauthenticatedError(present
                                        ? "the bearer token is wrong"
                                        : "this server needs a bearer token");
}

absl::StatusOr<Reservation> Gate::AdmitStream(
    const grpc::CallbackServerContext& context) const {
  RETURN_IF_ERROR(Admit(context));
  Reservation place(resources_.streams);
  RETURN_IF_ERROR(place.Grow(1));
  return place;
}

}  // namespace stablemate
