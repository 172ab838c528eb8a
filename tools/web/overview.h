// An Overview is a study's result at one moment, in plain words, to be read a
// page at a time. It does not change, so it is thread-safe.

#ifndef TOOLS_WEB_OVERVIEW_H_
#define TOOLS_WEB_OVERVIEW_H_

#include <string>
#include <vector>

#include "service/api/result.h"
#include "service/runtime/quota.h"
#include "stablemate/v1/programme.pb.h"

namespace stablemate {

class Overview {
 public:
  // The overview's own size is added to `memory`.
  Overview(const Learner& learner, const v1::Study& study, bool with_confidence,
           Reservation memory);

  bool is_certified() const {
    return progress_.status() == v1::STUDY_STATUS_CERTIFIED;
  }

  // Sets all but the response's `study` and `updating`.
  absl::Status Fill(const v1::GetOverviewRequest& request,
                    v1::GetOverviewResponse& response) const;

 private:
  absl::Status AddEstimates(const std::vector<PlayerId>& players,
                            const v1::Rows& arms,
                            v1::GetOverviewResponse& response) const;

  ResultParts parts_;
  Reservation memory_;
  v1::Progress progress_;
  std::vector<std::string> verdict_;
  std::vector<std::pair<PlayerId, v1::Placement>> placements_;
};

}  // namespace stablemate

#endif  // TOOLS_WEB_OVERVIEW_H_
