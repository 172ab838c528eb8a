// The server's end of the reward stream; docs/protocol.md has the rules.

#ifndef SERVICE_RPC_EXCHANGE_STREAM_H_
#define SERVICE_RPC_EXCHANGE_STREAM_H_

#include <grpcpp/support/server_callback.h>

#include "service/runtime/quota.h"
#include "service/study/registry.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

using ExchangeReactor =
    grpc::ServerBidiReactor<v1::ExchangeRequest, v1::ExchangeResponse>;

// The reactor deletes itself.
ExchangeReactor* StartExchange(Registry& registry, Reservation place,
                               const grpc::CallbackServerContext& context);

}  // namespace stablemate

#endif  // SERVICE_RPC_EXCHANGE_STREAM_H_
