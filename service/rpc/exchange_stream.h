// The server's side of the Exchange call, the stream on which an oracle
// receives batches and sends rewards. docs/protocol.md has its rules.

#ifndef SERVICE_RPC_EXCHANGE_STREAM_H_
#define SERVICE_RPC_EXCHANGE_STREAM_H_

#include <grpcpp/support/server_callback.h>

#include "service/runtime/quota.h"
#include "service/study/registry.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

using ExchangeReactor =
    grpc::ServerBidiReactor<v1::ExchangeRequest, v1::ExchangeResponse>;

// Starts handling one call. `place` is the call's share of the quota of
// streams. The reactor deletes itself when the call ends.
ExchangeReactor* StartExchange(Registry& registry, Reservation place,
                               const grpc::CallbackServerContext& context);

}  // namespace stablemate

#endif  // SERVICE_RPC_EXCHANGE_STREAM_H_
