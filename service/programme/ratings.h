// A study's trials one by one and by name, as people read and answer them. Call
// these on the study's strand. If one returns an error, `done` is not called.

#ifndef SERVICE_PROGRAMME_RATINGS_H_
#define SERVICE_PROGRAMME_RATINGS_H_

#include <optional>
#include <string>

#include "service/study/study.h"
#include "stablemate/v1/programme.pb.h"

namespace stablemate {

const std::string& NameOf(const Market& market, Participant participant);
bool HasLeft(const Market& market, Participant participant);
std::optional<Participant> FindParticipant(const Market& market, bool is_arm,
                                           const std::string& name);

absl::Status ListTrials(Study& study, const v1::ListTrialsRequest& request,
                        v1::ListTrialsResponse& response);
// `response` must last until `done`.
absl::Status RateTrial(Study& study, const v1::RateTrialRequest& request,
                       v1::RateTrialResponse& response, const DoneStatus& done);

// Neither a response nor an error of these two holds anything of another
// participant's, other than the names of the caller's partners.
absl::Status GetOwnTrials(Study& study, Participant caller,
                          v1::GetOwnTrialsResponse& response);
absl::Status RateOwnTrial(Study& study, Participant caller,
                          const v1::RateOwnTrialRequest& request,
                          const DoneStatus& done);

}  // namespace stablemate

#endif  // SERVICE_PROGRAMME_RATINGS_H_
