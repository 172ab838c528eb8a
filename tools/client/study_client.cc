#include "tools/client/study_client.h"

#include <algorithm>
#include <chrono>
#include <utility>

#include "engine/base/status_macros.h"
#include "oracles/connection.h"
#include "proto/server_level.h"
#include "service/api/convert.h"
#include "service/api/history.h"
#include "service/api/user_message.h"

namespace stablemate {
namespace {

using Stub = v1::StudyService::Stub;

// Long enough for a round of the largest market on a slow disk.
constexpr auto kUnaryDeadline = std::chrono::minutes(5);
constexpr size_t kUploadPartBytes = 1 << 20;

absl::Status StatusOf(const Connection& connection,
                      const grpc::Status& status) {
  return WithDetails(connection.Explain(status), status.error_details());
}

template <typename Request, typename Response>
absl::StatusOr<Response> Call(const Connection& connection,
                              grpc::Status (Stub::*method)(grpc::ClientContext*,
                                                           const Request&,
                                                           Response*),
                              const Request& request) {
  const std::unique_ptr<grpc::ClientContext> context = connection.NewContext();
  context->set_deadline(std::chrono::system_clock::now() + kUnaryDeadline);
  Response response;
  RETURN_IF_ERROR(StatusOf(connection, (connection.stub().*method)(
                                           context.get(), request, &response)));
  return response;
}

template <typename Request, typename Response, typename Visit>
absl::Status CallPages(const Connection& connection,
                       grpc::Status (Stub::*method)(grpc::ClientContext*,
                                                    const Request&, Response*),
                       Request request, Visit visit) {
  do {
    ASSIGN_OR_RETURN(const Response page, Call(connection, method, request));
    visit(page);
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return absl::OkStatus();
}

template <typename Request, typename Response, typename Visit>
absl::Status CallStream(const Connection& connection,
                        std::unique_ptr<grpc::ClientReader<Response>> (
                            Stub::*method)(grpc::ClientContext*,
                                           const Request&),
                        const Request& request, Visit visit) {
  const std::unique_ptr<grpc::ClientContext> context = connection.NewContext();
  const auto stream = (connection.stub().*method)(context.get(), request);
  for (Response response; stream->Read(&response);) visit(response);
  return StatusOf(connection, stream->Finish());
}

// Sends a request in parts. A failed write needs no handling: Finish() says
// why.
template <typename Request, typename Response>
class Uploader {
 public:
  using Method = std::unique_ptr<grpc::ClientWriter<Request>> (Stub::*)(
      grpc::ClientContext*, Response*);

  Uploader(const Connection& connection, Method method, Request first)
      : connection_(connection),
        context_(connection.NewContext()),
        stream_((connection.stub().*method)(context_.get(), &response_)),
        part_(std::move(first)) {}

  void Add(const Market& market) {
    size_t bytes = 0;
    const auto send_if_full = [&](size_t added) {
      bytes += added + 8;
      if (bytes < kUploadPartBytes) return;
      Send();
      bytes = 0;
    };
    v1::Market whole = ToProto(market);
    part_.mutable_market()->set_prior_is_ranks(whole.prior_is_ranks());
    for (const std::string& player : whole.players()) {
      part_.mutable_market()->add_players(player);
      send_if_full(player.size());
    }
    for (v1::Arm& arm : *whole.mutable_arms()) {
      const size_t size = arm.ByteSizeLong();
      *part_.mutable_market()->add_arms() = std::move(arm);
      send_if_full(size);
    }
    Send();
  }

  void Add(v1::History history) {
    for (HistoryParts parts(std::move(history));
         parts.Next(*part_.mutable_history());)
      Send();
  }

  absl::StatusOr<Response> Finish() {
    part_.set_complete(true);
    stream_->WriteLast(part_, {});
    RETURN_IF_ERROR(StatusOf(connection_, stream_->Finish()));
    return response_;
  }

 private:
  void Send() {
    stream_->Write(part_);
    part_.Clear();
  }

  const Connection& connection_;
  Response response_;
  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientWriter<Request>> stream_;
  Request part_;
};

}  // namespace

StudyClient::StudyClient(const ConnectionOptions& options, std::string study_id)
    : connection_(std::make_shared<Connection>(options)),
      id_(std::move(study_id)) {}

template <typename Request>
Request StudyClient::NewRequest() const {
  Request request;
  request.set_study_id(id_);
  return request;
}

absl::StatusOr<v1::Study> StudyClient::Create(const Market& market,
                                              const Settings& settings,
                                              v1::History history) const {
  auto first = NewRequest<v1::UploadStudyRequest>();
  *first.mutable_settings() = ToProto(settings);
  const bool needs_new_server =
      !history.pairs().empty() || market.has_prior() ||
      settings.seat_everyone || settings.stay_close ||
      settings.scale.minimize || settings.scale.noise_sd_auto;
  Uploader upload(*connection_, &Stub::UploadStudy, std::move(first));
  upload.Add(market);
  upload.Add(std::move(history));
  ASSIGN_OR_RETURN(const v1::UploadStudyResponse response, upload.Finish());
  // A server of release 0.1.0 drops the fields that it does not know.
  if (needs_new_server && IsFromFirstRelease(response.study())) {
    return ErrorStatus(
        absl::StatusCode::kUnimplemented,
        Message("server_too_old",
                "the server is too old for {history}, {prior}, "
                "{seat_everyone}, {stay_close}, {minimize} and {noise_sd}, and "
                "has study {study} without them",
                Option{"history"}, Option{"prior"}, Option{"seat_everyone"},
                Option{"stay_close"}, Option{"minimize"},
                Option{"noise_sd", "auto"}, id_)
            .WithRemedy("upgrade it, and use another id"));
  }
  return response.study();
}

absl::StatusOr<v1::ObserveResponse> StudyClient::Observe(
    v1::History history) const {
  auto first = NewRequest<v1::ObserveRequest>();
  first.set_remove(history.pairs().empty());
  first.mutable_history()->set_name(history.name());
  Uploader upload(*connection_, &Stub::Observe, std::move(first));
  upload.Add(std::move(history));
  return upload.Finish();
}

absl::StatusOr<v1::UpdateStudyResponse> StudyClient::Update(
    const Market* market, v1::UpdateStudyRequest request) const {
  request.set_study_id(id_);
  Uploader upload(*connection_, &Stub::UpdateStudy, std::move(request));
  if (market != nullptr) upload.Add(*market);
  return upload.Finish();
}

absl::StatusOr<v1::AdvanceStudyResponse> StudyClient::Advance(
    int64_t batch_id) const {
  auto request = NewRequest<v1::AdvanceStudyRequest>();
  request.set_batch_id(batch_id);
  return Call(*connection_, &Stub::AdvanceStudy, request);
}

absl::Status StudyClient::ListChanges(const Visitor<v1::Change>& visit) const {
  return CallPages(*connection_, &Stub::ListChanges,
                   NewRequest<v1::ListChangesRequest>(),
                   [&visit](const auto& page) {
                     std::ranges::for_each(page.changes(), visit);
                   });
}

absl::StatusOr<v1::Study> StudyClient::Get() const {
  ASSIGN_OR_RETURN(
      const auto response,
      Call(*connection_, &Stub::GetStudy, NewRequest<v1::GetStudyRequest>()));
  return response.study();
}

absl::Status StudyClient::Delete() const {
  return Call(*connection_, &Stub::DeleteStudy,
              NewRequest<v1::DeleteStudyRequest>())
      .status();
}

absl::StatusOr<v1::Study> StudyClient::RaiseBudget(
    int64_t max_matchings) const {
  auto request = NewRequest<v1::RaiseBudgetRequest>();
  request.set_max_matchings(max_matchings);
  ASSIGN_OR_RETURN(const auto response,
                   Call(*connection_, &Stub::RaiseBudget, request));
  return response.study();
}

absl::StatusOr<v1::Description> StudyClient::Describe() const {
  v1::Description whole;
  RETURN_IF_ERROR(CallPages(
      *connection_, &Stub::DescribeStudy,
      NewRequest<v1::DescribeStudyRequest>(),
      [&whole](const auto& page) { whole.MergeFrom(page.description()); }));
  return whole;
}

absl::StatusOr<v1::ReadResultResponse> StudyClient::ReadResult(
    v1::ReadResultRequest request) const {
  request.set_study_id(id_);
  v1::ReadResultResponse whole;
  RETURN_IF_ERROR(
      CallStream(*connection_, &Stub::ReadResult, request,
                 [&whole](const auto& part) { whole.MergeFrom(part); }));
  return whole;
}

absl::Status StudyClient::Watch(const Visitor<v1::Progress>& visit) const {
  return CallStream(
      *connection_, &Stub::WatchStudy, NewRequest<v1::WatchStudyRequest>(),
      [&visit](const auto& message) { visit(message.progress()); });
}

absl::StatusOr<v1::Progress> StudyClient::Ask(
    v1::AskRequest request, const Visitor<v1::Batch>& visit) const {
  request.set_study_id(id_);
  v1::Progress progress;
  RETURN_IF_ERROR(CallPages(*connection_, &Stub::Ask, request,
                            [&](const v1::AskResponse& page) {
                              progress = page.progress();
                              if (page.has_batch()) visit(page.batch());
                            }));
  return progress;
}

absl::StatusOr<v1::TellResponse> StudyClient::Tell(
    v1::TellRequest request) const {
  request.set_study_id(id_);
  return Call(*connection_, &Stub::Tell, request);
}

absl::Status StudyClient::Export(
    const Visitor<v1::ExportRewardsResponse>& visit) const {
  auto request = NewRequest<v1::ExportRewardsRequest>();
  request.set_include_history(true);
  return CallStream(*connection_, &Stub::ExportRewards, request, visit);
}

absl::StatusOr<std::vector<v1::Study>> StudyClient::List() const {
  v1::ListStudiesRequest request;
  request.set_page_size(1000);
  std::vector<v1::Study> studies;
  RETURN_IF_ERROR(CallPages(
      *connection_, &Stub::ListStudies, request, [&studies](const auto& page) {
        studies.insert(studies.end(), page.studies().begin(),
                       page.studies().end());
      }));
  return studies;
}

}  // namespace stablemate
