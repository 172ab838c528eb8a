// Sees each call of our own services that has one request, including those
// that gRPC ends without running a handler.

#ifndef SERVICE_RPC_CALL_WATCHER_H_
#define SERVICE_RPC_CALL_WATCHER_H_

#include <grpcpp/server_builder.h>

#include "service/rpc/gate.h"
#include "service/runtime/server_quotas.h"

namespace stablemate {

// Keeps `quotas.open_calls`, and gives a request that does not parse a clear
// status. `gate` and `quotas` must outlive the server.
void WatchCalls(const Gate& gate, ServerQuotas& quotas,
                grpc::ServerBuilder& builder);

}  // namespace stablemate

#endif  // SERVICE_RPC_CALL_WATCHER_H_
