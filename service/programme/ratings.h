// Lists and rates a study's trials one at a time and by name, as the web page
// does. Call these functions on the study's strand. If one returns an error,
// `done` is not called.

#ifndef SERVICE_PROGRAMME_RATINGS_H_
#define SERVICE_PROGRAMME_RATINGS_H_

#include <optional>
#include <string>

#include "service/study/study.h"
#include "stablemate/v1/programme.pb.h"

namespace stablemate {

const std::string& NameOf(const Market& market, Participant participant);
bool HasLeft(const Market& market, Participant participant);
// Finds a player or an arm by name, even if it has left the market.
std::optional<Participant> FindParticipant(const Market& market, bool is_arm,
                                           const std::string& name);

// Fills in one page of a batch's trials, for the coordinator.
absl::Status ListTrials(Study& study, const v1::ListTrialsRequest& request,
                        v1::ListTrialsResponse& response);
// Handles the coordinator's RateTrial call. `response` must live until `done`
// is called.
absl::Status RateTrial(Study& study, const v1::RateTrialRequest& request,
                       v1::RateTrialResponse& response, const DoneStatus& done);

// These two handle the calls of a participant who has opened a link. Their
// responses and errors reveal nothing about other participants, except the
// names of the caller's partners.
absl::Status GetOwnTrials(Study& study, Participant caller,
                          v1::GetOwnTrialsResponse& response);
absl::Status RateOwnTrial(Study& study, Participant caller,
                          const v1::RateOwnTrialRequest& request,
                          const DoneStatus& done);

}  // namespace stablemate

#endif  // SERVICE_PROGRAMME_RATINGS_H_
