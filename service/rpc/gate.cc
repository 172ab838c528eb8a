#include "service/rpc/gate.h"

#include <openssl/crypto.h>
#include <openssl/sha.h>

#include "absl/strings/match.h"
#include "engine/base/status_macros.h"
#include "service/api/user_message.h"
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
  if (status.ok()) return grpc::Status::OK;
  // The details also tell the server's own errors from those of a broken
  // connection, which can have the same codes but never has details.
  const v1::Refusal refusal = ToRefusal(status);
  return {static_cast<grpc::StatusCode>(refusal.code()), refusal.message(),
          refusal.SerializeAsString()};
}

std::optional<std::string_view> AuthorizationOf(
    const grpc::ServerContextBase& context) {
  const auto header = context.client_metadata().find("authorization");
  if (header == context.client_metadata().end()) return std::nullopt;
  return std::string_view(header->second.data(), header->second.size());
}

std::string BearerToken(std::optional<std::string_view> authorization) {
  constexpr absl::string_view kScheme = "Bearer ";
  const std::string value(authorization.value_or(""));
  return absl::StartsWithIgnoreCase(value, kScheme)
             ? value.substr(kScheme.size())
             : "";
}

Gate::Gate(ServerQuotas& quotas, const std::string& token) : quotas_(quotas) {
  if (!token.empty()) token_digest_ = Digest(token);
}

absl::Status Gate::Admit(const grpc::ServerContextBase& context) const {
  return token_digest_ ? Admit(AuthorizationOf(context)) : CheckOpen();
}

absl::Status Gate::Admit(std::optional<std::string_view> authorization) const {
  if (!token_digest_ ||
      CRYPTO_memcmp(Digest(BearerToken(authorization)).data(),
                    token_digest_->data(), token_digest_->size()) == 0)
    return CheckOpen();
  ++quotas_.unauthenticated_calls;
  return ErrorStatus(
      absl::StatusCode::kUnauthenticated,
      authorization
          ? Message("wrong_token", "the bearer token is wrong")
          : Message("token_needed", "this server needs a bearer token"));
}

absl::Status Gate::CheckOpen() const {
  if (is_open_) return absl::OkStatus();
  return ErrorStatus(
      absl::StatusCode::kUnavailable,
      Message("server_starting",
              "the server is starting, and still checking its store"));
}

absl::StatusOr<Reservation> Gate::AdmitStream(
    const grpc::ServerContextBase& context) const {
  RETURN_IF_ERROR(Admit(context));
  Reservation place(quotas_.streams);
  RETURN_IF_ERROR(place.Grow(1));
  return place;
}

}  // namespace stablemate
