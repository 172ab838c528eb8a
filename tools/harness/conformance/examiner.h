// An Examiner plays the server's part in one conformance case, and finds the
// oracle's first fault. CaseServer passes it the messages. It is thread-safe.

#ifndef TOOLS_HARNESS_CONFORMANCE_EXAMINER_H_
#define TOOLS_HARNESS_CONFORMANCE_EXAMINER_H_

#include <cstdint>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/status.h"
#include "stablemate/v1/service.pb.h"
#include "tools/harness/conformance/answer_sheet.h"
#include "tools/harness/conformance/cases.h"

namespace stablemate::conformance {

struct Reply {
  std::vector<v1::ExchangeResponse> responses;
  std::optional<absl::Status> ending;  // Ends the stream after the responses.
  bool drop_connection = false;
};

class Examiner {
 public:
  explicit Examiner(const Case& test_case);

  // `stream` is 0 at a stream's first message, and kept by the caller after it.
  Reply Handle(const v1::ExchangeRequest& request, int& stream);
  // Only the first fault counts.
  void Fail(const std::string& cause);

  std::optional<std::string> fault() const;
  bool finished() const;
  // What the oracle has yet to do, such as "attach".
  std::string Awaited() const;

  const std::string& study_id() const { return case_.name; }
  std::vector<v1::Description> DescriptionParts() const;
  v1::ReadResultResponse Result() const;

 private:
  absl::Status Attach(const v1::Attach& attach, Reply& reply);
  absl::Status Report(const v1::Report& report, Reply& reply);
  absl::Status ContinueAfter(const v1::Receipt& receipt, Reply& reply);
  void OpenBatch();
  void OfferBatch(Reply& reply) const;
  void OfferOpenTrials(Reply& reply) const;
  void SendFinished(Reply& reply) const;
  v1::Study Study() const;
  std::vector<v1::Description> Describe() const;

  const Case& case_;
  mutable std::mutex mutex_;
  AnswerSheet sheet_;
  v1::Study created_;
  int64_t batch_id_ = 0;
  std::vector<v1::Batch> parts_;
  Twist twist_ = Twist::kNone;  // Still to come in this batch.
  int streams_ = 0;             // The newest stream has this number.
  std::string oracle_id_;
  bool dropped_ = false;
  bool finished_ = false;
  std::optional<std::string> fault_;
};

}  // namespace stablemate::conformance

#endif  // TOOLS_HARNESS_CONFORMANCE_EXAMINER_H_
