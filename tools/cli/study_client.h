// A StudyClient makes the calls on one study of a server, and joins their parts
// and pages. Every command that talks to a server uses it. Its errors are the
// server's own, or say that the server could not be reached. It is thread-safe.

#ifndef TOOLS_CLI_STUDY_CLIENT_H_
#define TOOLS_CLI_STUDY_CLIENT_H_

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/market.h"
#include "engine/settings.h"
#include "oracles/connection_options.h"
#include "stablemate/v1/service.pb.h"

namespace stablemate {

class Connection;

class StudyClient {
 public:
  template <typename Message>
  using Visitor = std::function<void(const Message&)>;

  StudyClient(const ConnectionOptions& options, std::string study_id);

  const std::string& id() const { return id_; }

  absl::StatusOr<v1::Study> Create(const Market& market,
                                   const Settings& settings) const;
  absl::StatusOr<v1::Study> Get() const;
  absl::Status Delete() const;
  absl::StatusOr<v1::Study> RaiseBudget(int64_t max_matchings) const;
  absl::StatusOr<v1::Description> Describe() const;
  // `request` needs no study id.
  absl::StatusOr<v1::ReadResultResponse> ReadResult(
      v1::ReadResultRequest request) const;
  absl::Status Watch(const Visitor<v1::Progress>& visit) const;

  // Visits each part of the open batch. No `players` means all.
  absl::StatusOr<v1::Progress> Ask(const std::vector<std::string>& players,
                                   const Visitor<v1::Batch>& visit) const;
  absl::StatusOr<v1::TellResponse> Tell(v1::Report report,
                                        bool validate_only) const;
  absl::Status Export(const Visitor<v1::Report>& visit) const;

  // All of the server's studies, not only this one.
  absl::StatusOr<std::vector<v1::Study>> List() const;

 private:
  template <typename Request>
  Request NewRequest() const;

  std::shared_ptr<const Connection> connection_;
  std::string id_;
};

}  // namespace stablemate

#endif  // TOOLS_CLI_STUDY_CLIENT_H_
