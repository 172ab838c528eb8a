#include "service/rpc/call_watcher.h"

#include <grpcpp/support/server_interceptor.h>

#include <memory>
#include <utility>
#include <vector>

#include "absl/strings/match.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

using grpc::experimental::InterceptionHookPoints;
using grpc::experimental::Interceptor;
using grpc::experimental::InterceptorBatchMethods;
using grpc::experimental::ServerInterceptorFactoryInterface;
using grpc::experimental::ServerRpcInfo;

// Lives as long as its call.
class Watcher final : public Interceptor {
 public:
  Watcher(const Gate& gate, ServerQuotas& quotas, ServerRpcInfo& call)
      : gate_(gate), quotas_(quotas), call_(call) {
    ++quotas_.open_calls;
  }
  ~Watcher() override { --quotas_.open_calls; }

  void Intercept(InterceptorBatchMethods* batch) override {
    // No handler returns UNIMPLEMENTED: it is gRPC's word for a failed parse.
    if (batch->QueryInterceptionHookPoint(
            InterceptionHookPoints::PRE_SEND_STATUS) &&
        batch->GetSendStatus().error_code() == grpc::UNIMPLEMENTED) {
      absl::Status status = gate_.Admit(*call_.server_context());
      status.Update(Invalid(Message(
          "malformed_request", "the request is missing or does not parse")));
      batch->ModifySendStatus(ToGrpc(status));
    }
    batch->Proceed();
  }

 private:
  const Gate& gate_;
  ServerQuotas& quotas_;
  ServerRpcInfo& call_;
};

class WatcherFactory final : public ServerInterceptorFactoryInterface {
 public:
  WatcherFactory(const Gate& gate, ServerQuotas& quotas)
      : gate_(gate), quotas_(quotas) {}

  Interceptor* CreateServerInterceptor(ServerRpcInfo* call) override {
    const bool has_one_request =
        call->type() == ServerRpcInfo::Type::UNARY ||
        call->type() == ServerRpcInfo::Type::SERVER_STREAMING;
    return has_one_request && absl::StartsWith(call->method(), "/stablemate.")
               ? new Watcher(gate_, quotas_, *call)
               : nullptr;
  }

 private:
  const Gate& gate_;
  ServerQuotas& quotas_;
};

}  // namespace

void WatchCalls(const Gate& gate, ServerQuotas& quotas,
                grpc::ServerBuilder& builder) {
  std::vector<std::unique_ptr<ServerInterceptorFactoryInterface>> factories;
  factories.push_back(std::make_unique<WatcherFactory>(gate, quotas));
  builder.experimental().SetInterceptorCreators(std::move(factories));
}

}  // namespace stablemate
