// The implementation of stablemate.v1.StudyService, on gRPC's callback API.
// Each handler checks the caller, and posts the work to a study's strand. No
// handler waits.

#ifndef SERVICE_RPC_STUDY_SERVICE_H_
#define SERVICE_RPC_STUDY_SERVICE_H_

#include <grpcpp/impl/service_type.h>

#include <memory>

#include "service/rpc/gate.h"
#include "service/study/registry.h"

namespace stablemate {

std::unique_ptr<grpc::Service> MakeStudyService(const Gate& gate,
                                                Registry& registry);

}  // namespace stablemate

#endif  // SERVICE_RPC_STUDY_SERVICE_H_
