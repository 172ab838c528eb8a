// Receives a market in parts, and creates its study.

#ifndef SERVICE_RPC_UPLOAD_STREAM_H_
#define SERVICE_RPC_UPLOAD_STREAM_H_

#include <grpcpp/support/server_callback.h>

#include "service/quota.h"
#include "service/registry.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

using UploadReactor = grpc::ServerReadReactor<v1::UploadStudyRequest>;

// The reactor deletes itself.
UploadReactor* StartUpload(Registry& registry, Reservation place,
                           v1::UploadStudyResponse* response);

}  // namespace stablemate

#endif  // SERVICE_RPC_UPLOAD_STREAM_H_
