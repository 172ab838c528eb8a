// Handlers of the streaming calls that only read a study: ReadResult,
// WatchStudy and ExportRewards.
//
// `place` is the call's share of the quota of streams. Each reactor deletes
// itself when its call ends.

#ifndef SERVICE_RPC_READ_STREAMS_H_
#define SERVICE_RPC_READ_STREAMS_H_

#include <grpcpp/support/server_callback.h>

#include <memory>

#include "service/study/study.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

grpc::ServerWriteReactor<v1::ReadResultResponse>* StartRead(
    Resources& resources, std::shared_ptr<Study> study, Reservation place,
    const v1::ReadResultRequest& request);
grpc::ServerWriteReactor<v1::WatchStudyResponse>* StartRead(
    Resources& resources, std::shared_ptr<Study> study, Reservation place,
    const v1::WatchStudyRequest& request);
grpc::ServerWriteReactor<v1::ExportRewardsResponse>* StartRead(
    Resources& resources, std::shared_ptr<Study> study, Reservation place,
    const v1::ExportRewardsRequest& request);

}  // namespace stablemate

#endif  // SERVICE_RPC_READ_STREAMS_H_
