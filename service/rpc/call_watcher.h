// Sees each call of our own services that has one request, including those
// that gRPC ends without running a handler.

#ifndef SERVICE_RPC_CALL_WATCHER_H_
#define SERVICE_RPC_CALL_WATCHER_H_

#include <grpcpp/server_builder.h>

#include "service/rpc/gate.h"
#include "service/study/resources.h"

namespace stablemate {

// Keeps `resources.open_calls`, and gives a request that does not parse a clear
// status. `gate` and `resources` must outlive the server.
void WatchCalls(const Gate& gate, Resources& resources,
                grpc::ServerBuilder& builder);

}  // namespace stablemate

#endif  // SERVICE_RPC_CALL_WATCHER_H_
