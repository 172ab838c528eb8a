// Lists, revokes and checks a study's links. Each function waits for the
// study's strand, so none may be called on it.

#ifndef SERVICE_PROGRAMME_LINKS_H_
#define SERVICE_PROGRAMME_LINKS_H_

#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "service/study/registry.h"
#include "stablemate/v1/programme.pb.h"

namespace stablemate {

absl::Status ListLinks(Study& study, const v1::Rows& rows,
                       v1::ListLinksResponse& response);
// Calls `visit` with each of the study's links, on the calling thread. Other
// tasks of the study can run in between.
absl::Status VisitLinks(Study& study,
                        absl::FunctionRef<void(const v1::Link&)> visit);

absl::Status RevokeLink(Study& study, const v1::RevokeLinkRequest& request,
                        v1::Link& next);

struct LinkHolder {
  std::shared_ptr<Study> study;
  Participant participant;
};

// Unauthenticated, in the same words, for every secret that is not a link's.
absl::StatusOr<LinkHolder> CheckLink(const Registry& registry,
                                     const std::string& secret);

}  // namespace stablemate

#endif  // SERVICE_PROGRAMME_LINKS_H_
