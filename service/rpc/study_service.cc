#include "service/rpc/study_service.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "engine/base/status_macros.h"
#include "service/rpc/exchange_stream.h"
#include "service/rpc/pages.h"
#include "service/rpc/read_streams.h"
#include "service/rpc/upload_stream.h"
#include "service/study/reports.h"
#include "service/study/updates.h"
#include "stablemate/v1/service.grpc.pb.h"

namespace stablemate {
namespace {

using Context = grpc::CallbackServerContext;
using Unary = grpc::ServerUnaryReactor;

constexpr int kDefaultPageSize = 100;
constexpr int kLargestPageSize = 1000;

class StudyService final : public v1::StudyService::CallbackService {
 public:
  StudyService(const Gate& gate, Registry& registry)
      : gate_(gate), registry_(registry) {}

  Unary* CreateStudy(Context* context, const v1::CreateStudyRequest* request,
                     v1::CreateStudyResponse* response) override {
    return Call(context, [&](const DoneStatus& finish) {
      registry_.resources().pool->Post([=, this] {
        registry_.Create(request->study_id(), request->market(),
                         request->settings(), request->history(),
                         [=](absl::StatusOr<v1::Study> study) {
                           if (study.ok()) *response->mutable_study() = *study;
                           finish(study.status());
                         });
      });
    });
  }

  grpc::ServerReadReactor<v1::UploadStudyRequest>* UploadStudy(
      Context* context, v1::UploadStudyResponse* response) override {
    return Receive<v1::UploadStudyRequest>(*context, response);
  }

  grpc::ServerReadReactor<v1::ObserveRequest>* Observe(
      Context* context, v1::ObserveResponse* response) override {
    return Receive<v1::ObserveRequest>(*context, response);
  }

  grpc::ServerReadReactor<v1::UpdateStudyRequest>* UpdateStudy(
      Context* context, v1::UpdateStudyResponse* response) override {
    return Receive<v1::UpdateStudyRequest>(*context, response);
  }

  grpc::ServerReadReactor<v1::PlanRequest>* Plan(
      Context* context, v1::PlanResponse* response) override {
    return Receive<v1::PlanRequest>(*context, response);
  }

  AssessReactor* Assess(Context* context) override {
    absl::StatusOr<Reservation> place = gate_.AdmitStream(*context);
    return place.ok() ? StartAssess(registry_.resources(), *std::move(place))
                      : Refuse<AssessReactor>(place.status());
  }

  // Answers from the summary, so it is quick even while the study is busy.
  Unary* GetStudy(Context* context, const v1::GetStudyRequest* request,
                  v1::GetStudyResponse* response) override {
    return Call(context, [&](const DoneStatus& finish) {
      const absl::StatusOr<std::shared_ptr<Study>> study =
          registry_.Find(request->study_id());
      if (!study.ok()) return finish(study.status());
      std::optional<v1::Study> summary = (*study)->summary();
      if (!summary) return finish(NoSuchStudy(request->study_id()));
      *response->mutable_study() = *std::move(summary);
      finish(absl::OkStatus());
    });
  }

  Unary* ListStudies(Context* context, const v1::ListStudiesRequest* request,
                     v1::ListStudiesResponse* response) override {
    return Call(context, [&](const DoneStatus& finish) {
      if (request->page_size() < 0)
        return finish(Invalid(Message("negative_page_size",
                                      "the page size must not be negative")));
      const size_t size =
          request->page_size() == 0
              ? kDefaultPageSize
              : std::min(request->page_size(), kLargestPageSize);
      std::vector<v1::Study> page =
          registry_.List(request->page_token(), size + 1);
      if (page.size() > size) {
        page.pop_back();
        response->set_next_page_token(page.back().id());
      }
      response->mutable_studies()->Add(page.begin(), page.end());
      finish(absl::OkStatus());
    });
  }

  Unary* DeleteStudy(Context* context, const v1::DeleteStudyRequest* request,
                     v1::DeleteStudyResponse* /*response*/) override {
    return Call(context, [&](const DoneStatus& finish) {
      registry_.Delete(request->study_id(), finish);
    });
  }

  Unary* RaiseBudget(Context* context, const v1::RaiseBudgetRequest* request,
                     v1::RaiseBudgetResponse* response) override {
    return CallOnStudy(
        context, request->study_id(),
        [=](Study& study, const DoneStatus& finish) {
          const DoneStatus reply = [=, &study](const absl::Status& status) {
            if (status.ok())
              *response->mutable_study() =
                  study.summary().value_or(v1::Study());
            finish(status);
          };
          const absl::Status status =
              RaiseStudyBudget(study, request->max_matchings(), reply);
          if (!status.ok()) finish(status);
        });
  }

  grpc::ServerWriteReactor<v1::ReadResultResponse>* ReadResult(
      Context* context, const v1::ReadResultRequest* request) override {
    return Read<v1::ReadResultResponse>(*context, *request);
  }

  grpc::ServerWriteReactor<v1::WatchStudyResponse>* WatchStudy(
      Context* context, const v1::WatchStudyRequest* request) override {
    return Read<v1::WatchStudyResponse>(*context, *request);
  }

  grpc::ServerWriteReactor<v1::ExportRewardsResponse>* ExportRewards(
      Context* context, const v1::ExportRewardsRequest* request) override {
    return Read<v1::ExportRewardsResponse>(*context, *request);
  }

  ExchangeReactor* Exchange(Context* context) override {
    absl::StatusOr<Reservation> place = gate_.AdmitStream(*context);
    return place.ok() ? StartExchange(registry_, *std::move(place), *context)
                      : Refuse<ExchangeReactor>(place.status());
  }

  Unary* DescribeStudy(Context* context,
                       const v1::DescribeStudyRequest* request,
                       v1::DescribeStudyResponse* response) override {
    return Page(context, request, response);
  }

  Unary* Ask(Context* context, const v1::AskRequest* request,
             v1::AskResponse* response) override {
    return Page(context, request, response);
  }

  Unary* ListChanges(Context* context, const v1::ListChangesRequest* request,
                     v1::ListChangesResponse* response) override {
    return Page(context, request, response);
  }

  Unary* Tell(Context* context, const v1::TellRequest* request,
              v1::TellResponse* response) override {
    return CallOnStudy(
        context, request->study_id(),
        [=](Study& study, const DoneStatus& finish) {
          TellStudy(study, *request,
                    [=, &study](const absl::StatusOr<v1::TellResponse>& told) {
                      if (told.ok()) {
                        *response = *told;
                        *response->mutable_progress() =
                            study.summary().value_or(v1::Study()).progress();
                      }
                      finish(told.status());
                    });
        });
  }

  Unary* AdvanceStudy(Context* context, const v1::AdvanceStudyRequest* request,
                      v1::AdvanceStudyResponse* response) override {
    return CallOnStudy(context, request->study_id(),
                       [=](Study& study, const DoneStatus& finish) {
                         const absl::Status status = CloseBatchEarly(
                             study, request->batch_id(),
                             ReplyWithChange(study, *response, finish));
                         if (!status.ok()) finish(status);
                       });
  }

 private:
  // Runs `work` if the gate admits the call. It must call `finish` just once.
  template <typename Work>
  Unary* Call(Context* context, Work work) {
    Unary* reactor = context->DefaultReactor();
    const DoneStatus finish = [reactor](const absl::Status& status) {
      reactor->Finish(ToGrpc(status));
    };
    if (const absl::Status admitted = gate_.Admit(*context); admitted.ok()) {
      work(finish);
    } else {
      finish(admitted);
    }
    return reactor;
  }

  Unary* CallOnStudy(
      Context* context, const std::string& id,
      const std::function<void(Study&, const DoneStatus&)>& work) {
    return Call(context, [&](const DoneStatus& finish) {
      const absl::StatusOr<std::shared_ptr<Study>> found = registry_.Find(id);
      if (!found.ok()) return finish(found.status());
      (*found)->Post([study = *found, work, finish] { work(*study, finish); });
    });
  }

  template <typename Request, typename Response>
  Unary* Page(Context* context, const Request* request, Response* response) {
    return CallOnStudy(context, request->study_id(),
                       [=](Study& study, const DoneStatus& finish) {
                         finish(ReadPage(study, *request, *response));
                       });
  }

  template <typename Request, typename Response>
  grpc::ServerReadReactor<Request>* Receive(const Context& context,
                                            Response* response) {
    absl::StatusOr<Reservation> place = gate_.AdmitStream(context);
    return place.ok()
               ? StartUpload(registry_, *std::move(place), response)
               : Refuse<grpc::ServerReadReactor<Request>>(place.status());
  }

  template <typename Response, typename Request>
  grpc::ServerWriteReactor<Response>* Read(const Context& context,
                                           const Request& request) {
    const auto start =
        [&]() -> absl::StatusOr<grpc::ServerWriteReactor<Response>*> {
      ASSIGN_OR_RETURN(Reservation place, gate_.AdmitStream(context));
      ASSIGN_OR_RETURN(std::shared_ptr<Study> study,
                       registry_.Find(request.study_id()));
      return StartRead(registry_.resources(), std::move(study),
                       std::move(place), request);
    };
    const auto reactor = start();
    return reactor.ok()
               ? *reactor
               : Refuse<grpc::ServerWriteReactor<Response>>(reactor.status());
  }

  const Gate& gate_;
  Registry& registry_;
};

}  // namespace

std::unique_ptr<grpc::Service> MakeStudyService(const Gate& gate,
                                                Registry& registry) {
  return std::make_unique<StudyService>(gate, registry);
}

}  // namespace stablemate
