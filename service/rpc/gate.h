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

grpc::Status ToGrpc(const absl::Status& status);

// The value of the call's "authorization" header, if it has one.
std::optional<std::string_view> AuthorizationOf(
    const grpc::ServerContextBase& context);
// The token in such a value; empty if it has none.
std::string BearerToken(std::optional<std::string_view> authorization);

class Gate {
 public:
  // With an empty token every caller is let in.
  Gate(ServerQuotas& quotas, const std::string& token);

  // Call it once the server is ready for use.
  void Open() { is_open_ = true; }
  bool is_open() const { return is_open_; }

  // Unauthenticated unless the call carries "authorization: Bearer TOKEN", and
  // Unavailable before Open().
  absl::Status Admit(const grpc::ServerContextBase& context) const;
  // The same for that header's value, if there is one.
  absl::Status Admit(std::optional<std::string_view> authorization) const;
  // Admit() for a call that checks its caller in another way.
  absl::Status CheckOpen() const;

  // Admit(), and a place among the streams or ResourceExhausted.
  absl::StatusOr<Reservation> AdmitStream(
      const grpc::ServerContextBase& context) const;

 private:
  ServerQuotas& quotas_;
  std::atomic<bool> is_open_ = false;
  std::optional<std::string> token_digest_;
};

// A streaming call that ends at once with `status`. It deletes itself.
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
