// Handlers of the calls that read one study a page at a time. Each fills in one
// page. Call them on the study's strand.

#ifndef SERVICE_RPC_PAGES_H_
#define SERVICE_RPC_PAGES_H_

#include "absl/status/status.h"
#include "service/study/study.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

absl::Status ReadPage(Study& study, const v1::DescribeStudyRequest& request,
                      v1::DescribeStudyResponse& response);
absl::Status ReadPage(Study& study, const v1::AskRequest& request,
                      v1::AskResponse& response);
absl::Status ReadPage(Study& study, const v1::ListChangesRequest& request,
                      v1::ListChangesResponse& response);

}  // namespace stablemate

#endif  // SERVICE_RPC_PAGES_H_
