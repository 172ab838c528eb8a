// Lists, revokes and checks the private links through which a study's
// participants rate their trials. Each function waits for the study's strand,
// so do not call one on that strand.

#ifndef SERVICE_PROGRAMME_LINKS_H_
#define SERVICE_PROGRAMME_LINKS_H_

#include <memory>
#include <string>

#include "absl/functional/function_ref.h"
#include "service/study/registry.h"
#include "stablemate/v1/programme.pb.h"

namespace stablemate {

// Fills in one page of the study's links.
absl::Status ListLinks(Study& study, const v1::Rows& rows,
                       v1::ListLinksResponse& response);
// Calls `visit` with each of the study's links, on the calling thread. Other
// tasks of the study can run in between.
absl::Status VisitLinks(Study& study,
                        absl::FunctionRef<void(const v1::Link&)> visit);

// Ends a participant's link, and sets `next` to the link that replaces it.
// NotFound if the name has no link.
absl::Status RevokeLink(Study& study, const v1::RevokeLinkRequest& request,
                        v1::Link& next);

struct LinkHolder {
  std::shared_ptr<Study> study;
  Participant participant;
};

// Returns the study and the participant that a link belongs to. Every wrong
// secret gives the same Unauthenticated error, so that the error reveals
// nothing.
absl::StatusOr<LinkHolder> CheckLink(const Registry& registry,
                                     const std::string& secret);

}  // namespace stablemate

#endif  // SERVICE_PROGRAMME_LINKS_H_
