#include "oracles/oracle_client.h"

#include <algorithm>
#include <optional>
#include <random>
#include <span>
#include <thread>

#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "oracles/connection.h"
#include "proto/server_level.h"

namespace stablemate {
namespace {

using Clock = std::chrono::steady_clock;
using Seconds = std::chrono::duration<double>;
using Stream =
    grpc::ClientReaderWriter<v1::ExchangeRequest, v1::ExchangeResponse>;

constexpr Seconds kFirstBackoff(0.05);
constexpr Seconds kLongestBackoff(5);
constexpr Seconds kPatienceAtFirst(2);
// A stream that fails sooner than this was not cut off for being idle.
constexpr Seconds kShortestIdleTime(0.2);

// A full disk or a full server may clear up, as may a lost connection.
bool MayClearUp(const absl::Status& status) {
  return absl::IsUnavailable(status) || absl::IsResourceExhausted(status) ||
         absl::IsCancelled(status);
}

// Proxies reset an idle stream, which gRPC reports as INTERNAL. An error from
// the server itself has details.
bool IsReset(const grpc::Status& status) {
  return status.error_code() == grpc::StatusCode::INTERNAL &&
         status.error_details().empty();
}

class OracleClient {
 public:
  OracleClient(const OracleOptions& options, const OracleFactory& make_oracle)
      : options_(options),
        make_oracle_(make_oracle),
        oracle_id_(
            absl::StrCat("cli-", absl::Hex(random_()), absl::Hex(random_()))) {}

  absl::StatusOr<v1::Progress> Run() {
    Seconds backoff = kFirstBackoff;
    Clock::time_point stuck_since = Clock::now();
    while (true) {
      made_progress_ = false;
      attached_ = false;
      unacknowledged_ = 0;
      const Clock::time_point start = Clock::now();
      absl::Status status = RunStream();
      if (finished_) return *finished_;
      if (!MayClearUp(status) && !was_reset_) return status;
      // A stream that only waited for work was healthy too.
      const Seconds lasted = Clock::now() - start;
      const bool was_reset_while_idle = was_reset_ && attached_ &&
                                        unacknowledged_ == 0 &&
                                        lasted > kShortestIdleTime;
      if (made_progress_ || was_reset_while_idle ||
          (oracle_ && lasted > 2 * kLongestBackoff)) {
        backoff = kFirstBackoff;
        stuck_since = Clock::now();
      }
      const Seconds patience =
          oracle_ ? options_.retry_for
                  : std::min(options_.retry_for, kPatienceAtFirst);
      if (Clock::now() - stuck_since >= patience) return status;
      if (oracle_ && backoff == kFirstBackoff)
        options_.warn(MessageOf(status).WithPrefix(Phrase("reconnecting: ")));
      // Jitter keeps many oracles from coming back all at once.
      std::this_thread::sleep_for(
          backoff * std::uniform_real_distribution(0.5, 1.0)(random_));
      backoff = std::min(2 * backoff, kLongestBackoff);
    }
  }

 private:
  absl::Status RunStream() {
    const Connection connection(options_.connection);
    const std::unique_ptr<grpc::ClientContext> context =
        connection.NewContext();
    const std::unique_ptr<Stream> stream =
        connection.stub().Exchange(context.get());
    v1::Attach& attach = *request_.mutable_attach();
    attach.set_study_id(options_.study_id);
    attach.set_oracle_id(oracle_id_);
    attach.mutable_players()->Assign(options_.players.begin(),
                                     options_.players.end());
    if (options_.lease) *attach.mutable_lease() = *options_.lease;
    stream->Write(request_);

    description_.Clear();
    absl::Status own;
    for (v1::ExchangeResponse response; own.ok() && stream->Read(&response);)
      own = Handle(response, *stream);
    if (!own.ok()) context->TryCancel();
    const grpc::Status ending = stream->Finish();
    was_reset_ = own.ok() && IsReset(ending);
    RETURN_IF_ERROR(own);
    return ending.ok() ? Unavailable("the server ended the stream")
                       : connection.Explain(ending);
  }

  absl::Status Handle(const v1::ExchangeResponse& response, Stream& stream) {
    if (response.has_description())
      RETURN_IF_ERROR(Describe(response.description()));
    if (response.has_receipt()) RETURN_IF_ERROR(Check(response.receipt()));
    if (response.has_batch()) {
      if (!oracle_)
        return Internal("the server sent a batch before the description");
      RETURN_IF_ERROR(AnswerBatch(*oracle_, study_.settings().two_sided(),
                                  response.batch(), *request_.mutable_report(),
                                  options_.missing_if_absent));
      ++unacknowledged_;
      stream.Write(request_);  // If it fails, so does the next read.
    }
    if (response.has_finished()) finished_ = response.finished();
    return absl::OkStatus();
  }

  absl::Status Describe(const v1::Description& part) {
    attached_ = true;
    description_.MergeFrom(part);
    const v1::Study& study = description_.study();
    if (description_.arms_size() < study.arm_count()) return absl::OkStatus();
    if (options_.lease && IsFromFirstRelease(study))
      return ErrorStatus(
          absl::StatusCode::kUnimplemented,
          Message("server_too_old", "the server is too old for a pool")
              .WithRemedy("upgrade it"));
    if (oracle_ && study.create_time().SerializeAsString() !=
                       study_.create_time().SerializeAsString()) {
      return FailedPrecondition(Message(
          "study_replaced",
          "the study was deleted and created anew while this oracle was away"));
    }
    // An update is no fault, however often it ends the stream.
    made_progress_ = !oracle_ || study.update_count() != study_.update_count();
    if (!oracle_ || study.player_count() != study_.player_count() ||
        study.arm_count() != study_.arm_count()) {
      ASSIGN_OR_RETURN(
          oracle_, make_oracle_(description_,
                                oracle_ ? &oracle_->index().table() : nullptr));
    }
    study_ = study;
    return absl::OkStatus();
  }

  absl::Status Check(const v1::Receipt& receipt) {
    made_progress_ = true;
    --unacknowledged_;
    if (!receipt.has_refusal()) return absl::OkStatus();
    const auto code = static_cast<absl::StatusCode>(receipt.refusal().code());
    const Message message("report_refused",
                          "the server refused a report: {cause}",
                          Printable(receipt.refusal().message()));

    if (code != absl::StatusCode::kAlreadyExists)
      return ErrorStatus(code, message);
    options_.warn(message);
    return absl::OkStatus();
  }

  const OracleOptions& options_;
  const OracleFactory& make_oracle_;
  std::random_device random_;
  const std::string oracle_id_;
  v1::Description description_;
  v1::Study study_;
  std::optional<TableOracle> oracle_;
  v1::ExchangeRequest request_;
  // These four describe the current stream, and are reset for each new one.
  bool made_progress_ = false;
  bool attached_ = false;
  bool was_reset_ = false;
  int unacknowledged_ = 0;  // Reports.
  std::optional<v1::Progress> finished_;
};

std::span<double> Resize(google::protobuf::RepeatedField<double>& field,
                         int size) {
  field.Resize(size, 0);
  return {field.mutable_data(), static_cast<size_t>(size)};
}

}  // namespace

absl::StatusOr<v1::Progress> ServeRewards(const OracleOptions& options,
                                          const OracleFactory& make_oracle) {
  return OracleClient(options, make_oracle).Run();
}

absl::Status AnswerBatch(const TableOracle& oracle, bool two_sided,
                         const v1::Batch& batch, v1::Report& report,
                         bool missing_if_absent) {
  report.Clear();
  report.set_batch_id(batch.id());
  report.set_replayed(oracle.model().kind == SourceKind::kReplay);
  for (const v1::Matching& matching : batch.matchings()) {
    const int pairs = matching.players_size();
    const int repeats = matching.repeats();
    if (matching.arms_size() != pairs ||
        matching.asked_before_size() != pairs || repeats < 1 ||
        int64_t{pairs} * repeats > 1 << 20) {
      return Internal("the server sent a malformed matching");
    }
    v1::Outcome& outcome = *report.add_outcomes();
    *outcome.mutable_matching() = matching;
    const std::span<double> rewards =
        Resize(*outcome.mutable_rewards(), pairs * repeats);
    const std::span<double> arm_rewards =
        Resize(*outcome.mutable_arm_rewards(), two_sided ? pairs * repeats : 0);
    for (int i = 0; i < pairs; ++i) {
      const absl::StatusOr<int32_t> found =
          oracle.index().Find(matching.players(i), matching.arms(i));
      if (missing_if_absent && absl::IsInvalidArgument(found.status())) {
        for (int r = 0; r < repeats; ++r) outcome.add_missing(i * repeats + r);
        continue;
      }
      ASSIGN_OR_RETURN(const int32_t pair, found);
      oracle.source().Draw(
          pair, matching.asked_before(i), rewards.subspan(i * repeats, repeats),
          two_sided ? arm_rewards.subspan(i * repeats, repeats) : arm_rewards);
    }
  }
  return absl::OkStatus();
}

}  // namespace stablemate
