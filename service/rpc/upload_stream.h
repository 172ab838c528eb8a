// Handlers of the calls whose request comes in several messages: UploadStudy,
// Observe, UpdateStudy, Plan and Assess.
//
// `place` is the call's share of the quota of streams. Each reactor deletes
// itself when its call ends.

#ifndef SERVICE_RPC_UPLOAD_STREAM_H_
#define SERVICE_RPC_UPLOAD_STREAM_H_

#include "service/study/registry.h"
#include "stablemate/v1/service.grpc.pb.h"

namespace stablemate {

using AssessReactor =
    grpc::ServerBidiReactor<v1::AssessRequest, v1::AssessResponse>;

grpc::ServerReadReactor<v1::UploadStudyRequest>* StartUpload(
    Registry& registry, Reservation place, v1::UploadStudyResponse* response);
grpc::ServerReadReactor<v1::ObserveRequest>* StartUpload(
    Registry& registry, Reservation place, v1::ObserveResponse* response);
grpc::ServerReadReactor<v1::UpdateStudyRequest>* StartUpload(
    Registry& registry, Reservation place, v1::UpdateStudyResponse* response);
grpc::ServerReadReactor<v1::PlanRequest>* StartUpload(
    Registry& registry, Reservation place, v1::PlanResponse* response);
AssessReactor* StartAssess(Resources& resources, Reservation place);

}  // namespace stablemate

#endif  // SERVICE_RPC_UPLOAD_STREAM_H_
