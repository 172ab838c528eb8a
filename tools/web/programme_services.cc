#include "tools/web/programme_services.h"

#include <filesystem>
#include <utility>

#include "absl/strings/ascii.h"
#include "engine/base/status_macros.h"
#include "service/programme/await.h"
#include "service/programme/leaving.h"
#include "service/programme/links.h"
#include "service/programme/ratings.h"
#include "service/rpc/gate.h"
#include "stablemate/v1/programme.grpc.pb.h"
#include "tools/web/file_calls.h"
#include "tools/web/guards.h"
#include "tools/web/overviews.h"

namespace stablemate {
namespace {

using Context = grpc::ServerContext;

constexpr size_t kMostFileBytes = 32 << 20;
constexpr size_t kBytesPerPart = 1 << 20;
constexpr int64_t kMemoryForEachByte =
    10;  // Of a dense CSV file, as it is read.
constexpr double kCallsASecondWithOneLink = 10;

class ProgrammeService final : public v1::ProgrammeService::Service {
 public:
  ProgrammeService(const Server& server, ServerOptions options)
      : server_(server),
        options_(std::move(options)),
        overviews_(server.registry().resources()) {}

  grpc::Status CreateFromFiles(
      Context* context, grpc::ServerReader<v1::CreateFromFilesRequest>* reader,
      v1::CreateFromFilesResponse* response) override {
    return ToGrpc(Receive(*context, *reader, *response));
  }

  grpc::Status UpdateFromFiles(
      Context* context, grpc::ServerReader<v1::UpdateFromFilesRequest>* reader,
      v1::UpdateFromFilesResponse* response) override {
    return ToGrpc(Receive(*context, *reader, *response));
  }

  grpc::Status RemovePlayer(Context* context,
                            const v1::RemovePlayerRequest* request,
                            v1::RemovePlayerResponse* response) override {
    return OnStudy(*context, request->study_id(), [&](Study& study) {
      return AwaitChange(study, [&](const DoneStatus& done) {
        return stablemate::RemovePlayer(
            study, request->player(), ReplyWithChange(study, *response, done));
      });
    });
  }

  grpc::Status TellSheet(Context* context,
                         grpc::ServerReader<v1::TellSheetRequest>* reader,
                         v1::TellSheetResponse* response) override {
    return ToGrpc(Receive(*context, *reader, *response));
  }

  grpc::Status Download(
      Context* context, const v1::DownloadRequest* request,
      grpc::ServerWriter<v1::DownloadResponse>* writer) override {
    return OnStudy(
        *context, request->study_id(), [&](Study& study) -> absl::Status {
          Reservation place(file_calls_);
          RETURN_IF_ERROR(place.Grow(1));
          std::error_code error;
          ASSIGN_OR_RETURN(
              const std::string bytes,
              MakeDownload(
                  ClientOf(study.id()), study, *request,
                  options_.data_dir.empty()
                      ? std::filesystem::temp_directory_path(error).string()
                      : options_.data_dir));
          v1::DownloadResponse part;
          for (size_t sent = 0; sent < bytes.size(); sent += kBytesPerPart) {
            part.set_content(bytes.substr(sent, kBytesPerPart));
            if (!writer->Write(part)) break;
          }
          return absl::OkStatus();
        });
  }

  grpc::Status GetOverview(Context* context,
                           const v1::GetOverviewRequest* request,
                           v1::GetOverviewResponse* response) override {
    return OnStudy(*context, request->study_id(), [&](Study& study) {
      return overviews_.Get(study.shared_from_this(), *request, *response);
    });
  }

  grpc::Status ListProgress(Context* context,
                            const v1::ListProgressRequest* request,
                            v1::ListProgressResponse* response) override {
    return OnStudy(
        *context, request->study_id(), [&](Study& study) -> absl::Status {
          ASSIGN_OR_RETURN(const std::vector<v1::ProgressPoint> points,
                           study.ReadProgress());
          response->mutable_points()->Add(points.begin(), points.end());
          return absl::OkStatus();
        });
  }

  grpc::Status ListTrials(Context* context,
                          const v1::ListTrialsRequest* request,
                          v1::ListTrialsResponse* response) override {
    return OnStudy(*context, request->study_id(), [&](Study& study) {
      return Await(study, [&] {
        return stablemate::ListTrials(study, *request, *response);
      });
    });
  }

  grpc::Status RateTrial(Context* context, const v1::RateTrialRequest* request,
                         v1::RateTrialResponse* response) override {
    return OnStudy(*context, request->study_id(), [&](Study& study) {
      return AwaitChange(study, [&](const DoneStatus& done) {
        return stablemate::RateTrial(study, *request, *response, done);
      });
    });
  }

  grpc::Status ListLinks(Context* context, const v1::ListLinksRequest* request,
                         v1::ListLinksResponse* response) override {
    return OnStudy(*context, request->study_id(), [&](Study& study) {
      return stablemate::ListLinks(study, request->rows(), *response);
    });
  }

  grpc::Status RevokeLink(Context* context,
                          const v1::RevokeLinkRequest* request,
                          v1::RevokeLinkResponse* response) override {
    return OnStudy(*context, request->study_id(), [&](Study& study) {
      return stablemate::RevokeLink(study, *request, *response->mutable_link());
    });
  }

 private:
  StudyClient ClientOf(const std::string& id) const {
    return {{.address = server_.address(),
             .token = options_.token,
             .channel = server_.channel()},
            id};
  }

  grpc::Status OnStudy(const Context& context, const std::string& id,
                       absl::FunctionRef<absl::Status(Study&)> work) const {
    const absl::StatusOr<Reservation> place =
        server_.gate().AdmitStream(context);
    if (!place.ok()) return ToGrpc(place.status());
    const absl::StatusOr<std::shared_ptr<Study>> study =
        server_.registry().Find(id);
    return ToGrpc(study.ok() ? work(**study) : study.status());
  }

  template <typename Request, typename Response>
  absl::Status Receive(const Context& context,
                       grpc::ServerReader<Request>& reader,
                       Response& response) const {
    ASSIGN_OR_RETURN(const Reservation stream,
                     server_.gate().AdmitStream(context));
    Reservation place(file_calls_);
    RETURN_IF_ERROR(place.Grow(1));
    Request request;
    size_t bytes = 0;
    for (Request part; !request.complete() && reader.Read(&part);
         request.MergeFrom(part)) {
      bytes += part.SpaceUsedLong();
      // The second term is for what is not content.
      if (bytes > kMostFileBytes + kBytesPerPart)
        return Invalid(
            "the files have more than 32 MiB; the command line takes larger "
            "ones");
    }
    if (!request.complete())
      return Invalid("the upload ended before a message with `complete`");
    Resources& resources = server_.registry().resources();
    Reservation memory(resources.memory);
    RETURN_IF_ERROR(
        memory.Grow(static_cast<int64_t>(bytes) * kMemoryForEachByte));
    return RunWithFiles({ClientOf(request.study_id()), resources,
                         [&context] { return !context.IsCancelled(); }},
                        request, response);
  }

  const Server& server_;
  const ServerOptions options_;
  const std::shared_ptr<Quota> file_calls_ =
      std::make_shared<Quota>(4, "uploads and downloads of files at once");
  Overviews overviews_;
};

class ParticipantService final : public v1::ParticipantService::Service {
 public:
  explicit ParticipantService(const Server& server) : server_(server) {}

  grpc::Status GetOwnTrials(Context* context,
                            const v1::GetOwnTrialsRequest* /*request*/,
                            v1::GetOwnTrialsResponse* response) override {
    return AsHolder(*context, [&](Study& study, Participant caller) {
      return Await(study, [&] {
        return stablemate::GetOwnTrials(study, caller, *response);
      });
    });
  }

  grpc::Status RateOwnTrial(Context* context,
                            const v1::RateOwnTrialRequest* request,
                            v1::RateOwnTrialResponse* /*response*/) override {
    return AsHolder(*context, [&](Study& study, Participant caller) {
      return AwaitChange(study, [&](const DoneStatus& done) {
        return stablemate::RateOwnTrial(study, caller, *request, done);
      });
    });
  }

 private:
  grpc::Status AsHolder(
      const Context& context,
      absl::FunctionRef<absl::Status(Study&, Participant)> work) {
    Reservation place(calls_);
    absl::Status status = server_.gate().CheckOpen();
    status.Update(place.Grow(1));
    if (!status.ok()) return ToGrpc(status);
    constexpr size_t kLongestSecret = 200;
    const std::string secret =
        BearerToken(AuthorizationOf(context)).substr(0, kLongestSecret);
    if (!by_link_.Allows(absl::AsciiStrToLower(secret)))
      return {grpc::RESOURCE_EXHAUSTED,
              "too many requests with this link; try again in a moment"};
    const absl::StatusOr<LinkHolder> holder =
        CheckLink(server_.registry(), secret);
    return ToGrpc(holder.ok() ? work(*holder->study, holder->participant)
                              : holder.status());
  }

  const Server& server_;
  RateLimit by_link_{kCallsASecondWithOneLink};
  // Apart from the streams, so that strangers cannot take the oracles' places.
  const std::shared_ptr<Quota> calls_ =
      std::make_shared<Quota>(256, "calls of participants at once");
};

}  // namespace

Server::Extension ProgrammeServices(const ServerOptions& options) {
  return [options](const Server& server)
             -> std::map<std::string, std::shared_ptr<grpc::Service>> {
    return {{v1::ProgrammeService::service_full_name(),
             std::make_shared<ProgrammeService>(server, options)},
            {v1::ParticipantService::service_full_name(),
             std::make_shared<ParticipantService>(server)}};
  };
}

}  // namespace stablemate
