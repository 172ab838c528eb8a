// The Gate makes the checks that start every call except a health check: the
// bearer token, whether the server is ready, and the limit on streams. Every
// RPC handler asks it first. It is thread-safe.

#ifndef SERVICE_RPC_GATE_H_
#define SERVICE_RPC_GATE_H_

#include <grpcpp/server_context.h>

#include <atomic>
#include <optional>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "service/runtime/server_quotas.h"

namespace stablemate {

// Converts a status for a caller. An error carries its Message in the status's
// details.
grpc::Status ToGrpc(const absl::Status& status);

// The value of the call's "authorization" header, if it has one.
std::optional<std::string_view> AuthorizationOf(
    const grpc::ServerContextBase& context);
// The bearer token in the value of an "authorization" header, or an empty
// string if there is none.
std::string BearerToken(std::optional<std::string_view> authorization);

class Gate {
 public:
  // If `token` is empty, the gate admits every caller.
  Gate(ServerQuotas& quotas, const std::string& token);

  // Starts admitting calls. Call it once the server is ready.
  void Open() { is_open_ = true; }
  bool is_open() const { return is_open_; }

  // Unauthenticated unless the call carries "authorization: Bearer TOKEN", and
  // Unavailable before Open().
  absl::Status Admit(const grpc::ServerContextBase& context) const;
  // Like the method above, given the value of the "authorization" header, if
  // there is one.
  absl::Status Admit(std::optional<std::string_view> authorization) const;
  // Unavailable before Open(). It checks no token, so use it only for a call
  // that checks its caller in another way.
  absl::Status CheckOpen() const;

  // Like Admit(), and also reserves a place among the open streams.
  // ResourceExhausted if there is none.
  absl::StatusOr<Reservation> AdmitStream(
      const grpc::ServerContextBase& context) const;

 private:
  ServerQuotas& quotas_;
  std::atomic<bool> is_open_ = false;
  std::optional<std::string> token_digest_;
};

// Returns a reactor that ends a streaming call at once with `status`. It
// deletes itself.
template <typename Reactor>
Reactor* Refuse(const absl::Status& status) {
  class Refusal final : public Reactor {
   public:
    explicit Refusal(const absl::Status& status) {
      this->Finish(ToGrpc(status));
    }
    void OnDone() override { delete this; }
  };
  return new Refusal(status);
}

}  // namespace stablemate

#endif  // SERVICE_RPC_GATE_H_
