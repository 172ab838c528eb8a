#include "tools/harness/environment/environment_server.h"

#include <atomic>
#include <functional>
#include <utility>

#include "service/rpc/endpoint.h"
#include "service/runtime/log.h"
#include "service/runtime/thread_pool.h"
#include "stablemate/v1/environment.grpc.pb.h"
#include "tools/harness/environment/episodes.h"
#include "tools/harness/environment/play.h"
#include "tools/harness/environment/suite.h"

namespace stablemate {
namespace {

using Context = grpc::CallbackServerContext;
using Unary = grpc::ServerUnaryReactor;

class Service final : public EnvironmentServer,
                      public v1::EnvironmentService::CallbackService {
 public:
  Service(const ServerOptions& options, std::shared_ptr<const Problem> own,
          absl::Duration patience)
      : own_(std::move(own)),
        quotas_(options, "episodes"),
        gate_(quotas_, options.token),
        episodes_(quotas_, patience) {}

  absl::Status Listen(const ServerOptions& options) {
    ASSIGN_OR_RETURN(endpoint_, Endpoint::Check(options));
    gate_.Open();
    ASSIGN_OR_RETURN(
        address_,
        endpoint_->Listen({{v1::EnvironmentService::service_full_name(), this}},
                          gate_, quotas_));
    endpoint_->SetHealthy();
    Log(LogLevel::kInfo, "environment_started", {{"address", address_}});
    return absl::OkStatus();
  }

  ~Service() override {
    if (!address_.empty())
      endpoint_->Drain(quotas_, [this] { stopping_ = true; });
  }

  const std::string& address() const override { return address_; }

  Unary* Reset(Context* context, const v1::ResetRequest* request,
               v1::ResetResponse* response) override {
    return Call(context, &pool_, [=, this] {
      ASSIGN_OR_RETURN(const Run run, FromProto(request->problem(), own_));
      episodes_.Drop(request->previous_episode_id());
      *response = Describe(run);
      ASSIGN_OR_RETURN(*response->mutable_episode_id(), episodes_.Open(run));
      return absl::OkStatus();
    });
  }

  Unary* Step(Context* context, const v1::StepRequest* request,
              v1::StepResponse* response) override {
    return Call(context, PoolIfLarge(*request),
                [=, this] { return episodes_.Step(*request, *response); });
  }

  Unary* Solve(Context* context, const v1::SolveRequest* request,
               v1::SolveResponse* response) override {
    return Call(context, PoolIfLarge(*request),
                [=, this] { return episodes_.Solve(*request, *response); });
  }

  Unary* Declare(Context* context, const v1::DeclareRequest* request,
                 v1::DeclareResponse* response) override {
    return Call(context, &pool_,
                [=, this] { return episodes_.Declare(*request, *response); });
  }

  Unary* RunLearner(Context* context, const v1::RunLearnerRequest* request,
                    v1::RunLearnerResponse* response) override {
    return Call(context, &runs_, [=, this] {
      ASSIGN_OR_RETURN(const Contender contender,
                       Contender::Parse(request->learner(), {}));
      ASSIGN_OR_RETURN(const Run run, FromProto(request->problem(), own_));
      ASSIGN_OR_RETURN(const Reservation memory, episodes_.Reserve(run));
      ASSIGN_OR_RETURN(
          const Played played,
          Play(run.problem, contender, run.seed, run.checkpoints,
               [&] { return !stopping_ && !context->IsCancelled(); }));
      *response->mutable_score() =
          ToProto(*run.problem->market, played.score, run.seed);
      return absl::OkStatus();
    });
  }

  Unary* GetSuite(Context* context, const v1::GetSuiteRequest* request,
                  v1::GetSuiteResponse* response) override {
    return Call(context, nullptr, [=] {
      ASSIGN_OR_RETURN(*response, FindSuite(request->name()));
      return absl::OkStatus();
    });
  }

 private:
  // Handing a small step to another thread would take longer than playing it.
  ThreadPool* PoolIfLarge(const google::protobuf::Message& request) {
    return request.ByteSizeLong() > 4096 ? &pool_ : nullptr;
  }

  // Runs `work`, on `pool` if there is one. A call that waits there counts as a
  // stream, so that their number is bounded.
  Unary* Call(Context* context, ThreadPool* pool,
              std::function<absl::Status()> work) {
    Unary* reactor = context->DefaultReactor();
    if (pool == nullptr) {
      const absl::Status admitted = gate_.Admit(*context);
      reactor->Finish(ToGrpc(admitted.ok() ? work() : admitted));
      return reactor;
    }
    absl::StatusOr<Reservation> place = gate_.AdmitStream(*context);
    if (!place.ok()) {
      reactor->Finish(ToGrpc(place.status()));
      return reactor;
    }
    pool->Post([=, this,
                place = std::make_shared<Reservation>(*std::move(place))] {
      const absl::Status status =
          stopping_ || context->IsCancelled() ? absl::CancelledError() : work();
      place->Set(0);
      reactor->Finish(ToGrpc(stopping_ && !status.ok()
                                 ? Unavailable("the environment is stopping")
                                 : status));
    });
    return reactor;
  }

  const std::shared_ptr<const Problem> own_;
  std::atomic<bool> stopping_ = false;
  std::string address_;
  ThreadPool pool_;
  ThreadPool runs_;  // Apart, so that long runs hold up no episode.
  ServerQuotas quotas_;
  Gate gate_;
  Episodes episodes_;
  // The last, since it waits for the calls that use the others.
  std::unique_ptr<Endpoint> endpoint_;
};

}  // namespace

absl::StatusOr<std::unique_ptr<EnvironmentServer>> EnvironmentServer::Start(
    const ServerOptions& options, std::shared_ptr<const Problem> own,
    absl::Duration patience) {
  if (own != nullptr) {
    const absl::Status fits =
        CheckFitsMessage(own->market->num_players(), own->market->num_arms());
    if (!fits.ok()) return Invalid(MessageOf(fits));
  }
  auto service = std::make_unique<Service>(options, std::move(own), patience);
  RETURN_IF_ERROR(service->Listen(options));
  return service;
}

}  // namespace stablemate
