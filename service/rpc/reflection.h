// gRPC server reflection, so that tools such as grpcurl need no .proto files.
//
// gRPC's own plugin has no place for a token check and holds a thread for each
// caller. This one passes the same gate as every other call.

#ifndef SERVICE_RPC_REFLECTION_H_
#define SERVICE_RPC_REFLECTION_H_

#include <grpcpp/generic/async_generic_service.h>

#include <memory>
#include <string>
#include <vector>

#include "service/rpc/gate.h"

namespace stablemate {

// Serves reflection v1 and v1alpha, which have the same messages. It answers
// any other unknown method with UNIMPLEMENTED. `services` lists the full names
// of the server's own services.
std::unique_ptr<grpc::CallbackGenericService> MakeReflectionService(
    const Gate& gate, const std::vector<std::string>& services);

}  // namespace stablemate

#endif  // SERVICE_RPC_REFLECTION_H_
