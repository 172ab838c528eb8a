// A StudyClient makes the calls of service.proto on one study of a server. It
// splits large requests, and joins the pages and parts of large responses. The
// command line and the web server both use it. An error is either the server's
// own, with any Message that it sent, or says that the server could not be
// reached. It is thread-safe.

#ifndef TOOLS_CLIENT_STUDY_CLIENT_H_
#define TOOLS_CLIENT_STUDY_CLIENT_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/settings.h"
#include "engine/market/market.h"
#include "oracles/connection_options.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

class Connection;

class StudyClient {
 public:
  template <typename Proto>
  using Visitor = std::function<void(const Proto&)>;

  StudyClient(const ConnectionOptions& options, std::string study_id);

  const std::string& id() const { return id_; }

  absl::StatusOr<v1::Study> Create(const Market& market,
                                   const Settings& settings,
                                   v1::History history = {}) const;
  // `history` has no rewards if the set is to be removed.
  absl::StatusOr<v1::ObserveResponse> Observe(v1::History history) const;
  // `market` may be null. `request` needs neither it nor the study id.
  absl::StatusOr<v1::UpdateStudyResponse> Update(
      const Market* market, v1::UpdateStudyRequest request) const;
  absl::StatusOr<v1::AdvanceStudyResponse> Advance(int64_t batch_id) const;
  absl::Status ListChanges(const Visitor<v1::Change>& visit) const;
  absl::StatusOr<v1::Study> Get() const;
  absl::Status Delete() const;
  absl::StatusOr<v1::Study> RaiseBudget(int64_t max_matchings) const;
  absl::StatusOr<v1::Description> Describe() const;
  // `request` needs no study id.
  absl::StatusOr<v1::ReadResultResponse> ReadResult(
      v1::ReadResultRequest request) const;
  absl::Status Watch(const Visitor<v1::Progress>& visit) const;

  // In these two methods, `request` needs no study id. Ask() visits each part
  // of the open batch.
  absl::StatusOr<v1::Progress> Ask(v1::AskRequest request,
                                   const Visitor<v1::Batch>& visit) const;
  absl::StatusOr<v1::TellResponse> Tell(v1::TellRequest request) const;
  // Visits all of the study's rewards, including its history.
  absl::Status Export(const Visitor<v1::ExportRewardsResponse>& visit) const;

  // All of the server's studies, not only this one.
  absl::StatusOr<std::vector<v1::Study>> List() const;

 private:
  template <typename Request>
  Request NewRequest() const;

  std::shared_ptr<const Connection> connection_;
  std::string id_;
};

}  // namespace stablemate

#endif  // TOOLS_CLIENT_STUDY_CLIENT_H_
