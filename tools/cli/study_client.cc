#include "tools/cli/study_client.h"

#include <chrono>
#include <utility>

#include "engine/status_macros.h"
#include "oracles/connection.h"
#include "service/convert.h"

namespace stablemate {
namespace {

using Stub = v1::StudyService::Stub;

// Long enough for a round of the largest market on a slow disk.
constexpr auto kUnaryDeadline = std::chrono::minutes(5);
constexpr size_t kUploadPartBytes = 1 << 20;

template <typename Request, typename Response>
absl::StatusOr<Response> Call(const Connection& connection,
                              grpc::Status (Stub::*method)(grpc::ClientContext*,
                                                           const Request&,
                                                           Response*),
                              const Request& request) {
  const std::unique_ptr<grpc::ClientContext> context = connection.NewContext();
  context->set_deadline(std::chrono::system_clock::now() + kUnaryDeadline);
  Response response;
  RETURN_IF_ERROR(connection.Explain(
      (connection.stub().*method)(context.get(), request, &response)));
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
  return connection.Explain(stream->Finish());
}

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
                                              const Settings& settings) const {
  const std::unique_ptr<grpc::ClientContext> context =
      connection_->NewContext();
  v1::UploadStudyResponse response;
  const auto stream = connection_->stub().UploadStudy(context.get(), &response);
  auto part = NewRequest<v1::UploadStudyRequest>();
  *part.mutable_settings() = ToProto(settings);
  size_t bytes = 0;
  // A failed write needs no handling here: Finish() says why.
  const auto send_if_full = [&](size_t added) {
    bytes += added + 8;
    if (bytes < kUploadPartBytes) return;
    stream->Write(part);
    part.Clear();
    bytes = 0;
  };
  v1::Market whole = ToProto(market);
  for (const std::string& player : whole.players()) {
    part.mutable_market()->add_players(player);
    send_if_full(player.size());
  }
  for (v1::Arm& arm : *whole.mutable_arms()) {
    const size_t size = arm.ByteSizeLong();
    *part.mutable_market()->add_arms() = std::move(arm);
    send_if_full(size);
  }
  part.set_complete(true);
  stream->WriteLast(part, {});
  RETURN_IF_ERROR(connection_->Explain(stream->Finish()));
  // An older server drops the fields that it does not know.
  if (const v1::Settings& kept = response.study().settings();
      kept.minimize() != settings.scale.minimize ||
      kept.noise_sd_auto() != settings.scale.noise_sd_auto) {
    return absl::UnimplementedError(
        "the server is too old for --minimize and --noise-sd auto, and has "
        "study " +
        id_ + " without them; upgrade it, and use another id");
  }
  return response.study();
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
    const std::vector<std::string>& players,
    const Visitor<v1::Batch>& visit) const {
  auto request = NewRequest<v1::AskRequest>();
  request.mutable_players()->Assign(players.begin(), players.end());
  v1::Progress progress;
  RETURN_IF_ERROR(CallPages(*connection_, &Stub::Ask, request,
                            [&](const v1::AskResponse& page) {
                              progress = page.progress();
                              if (page.has_batch()) visit(page.batch());
                            }));
  return progress;
}

absl::StatusOr<v1::TellResponse> StudyClient::Tell(v1::Report report,
                                                   bool validate_only) const {
  auto request = NewRequest<v1::TellRequest>();
  *request.mutable_report() = std::move(report);
  request.set_validate_only(validate_only);
  return Call(*connection_, &Stub::Tell, request);
}

absl::Status StudyClient::Export(const Visitor<v1::Report>& visit) const {
  return CallStream(*connection_, &Stub::ExportRewards,
                    NewRequest<v1::ExportRewardsRequest>(),
                    [&visit](const auto& message) { visit(message.report()); });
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
