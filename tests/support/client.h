// Raw calls to a server, with gRPC's default message limits.
//
//   const Client client({.address = server.address()});
//   ValueOf(client.Call(&Stub::GetStudy, "study_id: 'demo'"));
//
// Every call has a deadline of kPatience.

#ifndef TESTS_SUPPORT_CLIENT_H_
#define TESTS_SUPPORT_CLIENT_H_

#include <deque>
#include <memory>
#include <optional>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "engine/base/status_macros.h"
#include "oracles/connection.h"
#include "tests/support/messages.h"
#include "tests/support/trials.h"

namespace stablemate {

using Stub = v1::StudyService::Stub;

absl::Status FromGrpc(const grpc::Status& status);

// Thread-safe.
class Client {
 public:
  explicit Client(ConnectionOptions options)
      : connection_(std::move(options)) {}

  const Connection& connection() const { return connection_; }
  Stub& stub() const { return connection_.stub(); }
  std::unique_ptr<grpc::ClientContext> NewContext() const;

  // `request` is a message, or its text format.
  template <typename Request, typename Response, typename Given>
  absl::StatusOr<Response> Call(
      grpc::Status (Stub::*method)(grpc::ClientContext*, const Request&,
                                   Response*),
      const Given& request) const {
    Response response;
    RETURN_IF_ERROR(FromGrpc((stub().*method)(
        NewContext().get(), ToMessage<Request>(request), &response)));
    return response;
  }

  // Reads a stream to its end.
  template <typename Request, typename Response, typename Given>
  absl::StatusOr<std::vector<Response>> ReadAll(
      std::unique_ptr<grpc::ClientReader<Response>> (Stub::*method)(
          grpc::ClientContext*, const Request&),
      const Given& request) const {
    const auto context = NewContext();
    const auto stream =
        (stub().*method)(context.get(), ToMessage<Request>(request));
    std::vector<Response> responses;
    for (Response next; stream->Read(&next);) responses.push_back(next);
    RETURN_IF_ERROR(FromGrpc(stream->Finish()));
    return responses;
  }

  // Sends `request` as the one message of an upload.
  template <typename Request, typename Response, typename Given>
  absl::StatusOr<Response> Upload(std::unique_ptr<grpc::ClientWriter<Request>> (
                                      Stub::*method)(grpc::ClientContext*,
                                                     Response*),
                                  const Given& request) const {
    const auto context = NewContext();
    Response response;
    const auto stream = (stub().*method)(context.get(), &response);
    stream->WriteLast(ToMessage<Request>(request), {});
    RETURN_IF_ERROR(FromGrpc(stream->Finish()));
    return response;
  }

  // `settings` is in text format.
  absl::StatusOr<v1::Study> Create(const std::string& id,
                                   const v1::Market& market,
                                   const std::string& settings) const;
  absl::StatusOr<v1::TellResponse> Tell(const std::string& id,
                                        const v1::Report& report) const;

  // These fail the test on an error.
  v1::Progress ProgressOf(const std::string& id) const;
  // All pages of Ask as one batch.
  v1::Batch OpenBatch(const std::string& id) const;
  // As in "p0:a1 p1:-".
  std::string MatchingOf(const std::string& id) const;

 private:
  template <typename Message, typename Given>
  static Message ToMessage(const Given& given) {
    if constexpr (std::is_same_v<Message, Given>) {
      return given;
    } else {
      return Parse<Message>(given);
    }
  }

  Connection connection_;
};

// The oracle's end of a reward stream. Destroying it drops the stream.
class RewardStream {
 public:
  // Sends nothing yet.
  explicit RewardStream(const Client& client);
  // Sends `attach`, given in text format, and reads the whole description.
  RewardStream(const Client& client, const std::string& attach);
  ~RewardStream();

  const v1::Description& description() const { return description_; }

  void Send(const v1::ExchangeRequest& request);
  void Send(const v1::Report& report);
  void CloseSending();

  // Each kind of response is queued on its own, since how the server packs them
  // into messages depends on timing. These fail the test if the stream ends.
  v1::Batch NextBatch();
  v1::Receipt NextReceipt();

  // Sends `report` and returns its receipt.
  v1::Receipt Tell(const v1::Report& report);

  // Answers every batch until the server says that the study has stopped.
  v1::Progress AnswerToTheEnd(const RewardRule& reward);

  // Reads to the end, and returns how the stream ended.
  absl::Status Finish();

 private:
  bool Read();
  template <typename Message>
  Message Next(std::deque<Message>& queue);

  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<
      grpc::ClientReaderWriter<v1::ExchangeRequest, v1::ExchangeResponse>>
      stream_;
  v1::Description description_;
  std::deque<v1::Batch> batches_;
  std::deque<v1::Receipt> receipts_;
  std::optional<v1::Progress> finished_;
  std::optional<absl::Status> ending_;
};

// OK, or the refusal as a status.
absl::Status StatusOf(const v1::Receipt& receipt);

}  // namespace stablemate

#endif  // TESTS_SUPPORT_CLIENT_H_
