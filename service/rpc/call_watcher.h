// A gRPC interceptor for each of Stablemate's calls that has a single request.
// It also sees the calls that gRPC ends without running a handler.

#ifndef SERVICE_RPC_CALL_WATCHER_H_
#define SERVICE_RPC_CALL_WATCHER_H_

#include <grpcpp/server_builder.h>

#include "service/rpc/gate.h"
#include "service/runtime/server_quotas.h"

namespace stablemate {

// Installs the interceptor. It keeps `quotas.open_calls` up to date, and gives
// a clear error for a request that does not parse. `gate` and `quotas` must
// outlive the server.
void WatchCalls(const Gate& gate, ServerQuotas& quotas,
                grpc::ServerBuilder& builder);

}  // namespace stablemate

#endif  // SERVICE_RPC_CALL_WATCHER_H_
