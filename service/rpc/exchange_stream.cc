#include "service/rpc/exchange_stream.h"

#include <google/protobuf/unknown_field_set.h>

#include <algorithm>
#include <deque>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_format.h"
#include "service/api/names.h"
#include "service/api/user_message.h"
#include "service/rpc/study_stream.h"
#include "service/runtime/log.h"
#include "service/study/reports.h"

namespace stablemate {
namespace {

// With this many receipts unread, the oracle's next report has to wait.
constexpr size_t kMostUnsentReceipts = 4096;
constexpr size_t kLongestOracleId = 128;

// The `stablemate oracle` of release 0.1.0 keeps the names of its first
// description, and fails on a newcomer. It is known by the form of its id,
// on a call from C++.
bool KeepsFirstNames(const std::string& oracle_id) {
  return oracle_id.size() >= 12 && oracle_id.size() <= 16 &&
         std::ranges::all_of(oracle_id, absl::ascii_isxdigit);
}

class ExchangeStream final
    : public StudyStream<ExchangeReactor, v1::ExchangeResponse> {
 public:
  ExchangeStream(Registry& registry, bool from_cpp)
      : registry_(registry), from_cpp_(from_cpp) {
    ReadNext();
  }

  // OnCancel() is not needed: a cancelled call fails its read or its write.
  void OnReadDone(bool ok) override {
    if (opened()) return Post([this, ok] { OnRequest(ok); });
    absl::StatusOr<std::shared_ptr<Study>> found =
        ok && request_.has_attach()
            ? registry_.Find(request_.attach().study_id())
            : Invalid(
                  Message("attach_expected",
                          "the first message of the stream must be attach"));
    if (!found.ok()) return Finish(ToGrpc(found.status()));
    Open(*std::move(found));
  }

 private:
  // gRPC fails a read alike at the end of the stream and for bytes that do not
  // parse, but only the second touches the message. So it is marked first, with
  // the field number 0, which no parse can produce.
  void ReadNext() {
    v1::ExchangeRequest::GetReflection()
        ->MutableUnknownFields(&request_)
        ->AddVarint(0, 0);
    StartRead(&request_);
  }

  bool RequestIsUntouched() const {
    const auto& unknown =
        v1::ExchangeRequest::GetReflection()->GetUnknownFields(request_);
    return !unknown.empty() &&
           unknown.field(unknown.field_count() - 1).number() == 0;
  }

  std::vector<ExchangeStream*> OtherOracles() const {
    std::vector<ExchangeStream*> others;
    for (const auto& follower : study().followers().all()) {
      auto* other = dynamic_cast<ExchangeStream*>(follower.get());
      if (other != nullptr && other != this) others.push_back(other);
    }
    return others;
  }

  absl::Status OnOpen(LearnerDriver& driver) override {
    const v1::Attach& attach = request_.attach();
    if (attach.oracle_id().size() > kLongestOracleId) {
      return Invalid(Message("oracle_id_too_long",
                             "the oracle id is longer than {limit} bytes",
                             kLongestOracleId));
    }
    ASSIGN_OR_RETURN(players_, PlayerSet::Named(driver.learner().market(),
                                                attach.players()));
    if (attach.has_lease()) {
      RETURN_IF_ERROR(CheckLease(attach.lease()));
      if (!attach.players().empty())
        return Invalid(Message("worker_names_players",
                               "a worker of the pool takes whole matchings, so "
                               "it cannot name players"));
      lease_ = attach.lease();
    }
    oracle_id_ = attach.oracle_id();
    worker_ = oracle_id_.empty() ? absl::StrFormat("unnamed %p", this)
                                 : "stream " + oracle_id_;
    RecallNames(driver.learner().market());
    attached_ = true;
    ExchangeStream* old_self = nullptr;
    for (ExchangeStream* other : OtherOracles()) {
      place_in_line_ = std::max(place_in_line_, other->place_in_line_ + 1);
      if (!oracle_id_.empty() && other->oracle_id_ == oracle_id_)
        old_self = other;
    }
    if (old_self != nullptr && old_self->players_ == players_)
      place_in_line_ = old_self->place_in_line_;
    Log(LogLevel::kInfo, "oracle_attached",
        {{"study", study().id()}, {"oracle", oracle_id_}});
    ReadNext();
    if (old_self != nullptr) {
      if (lease_)
        old_self->worker_.clear();  // This stream keeps its matchings.
      old_self->Close(ErrorStatus(
          absl::StatusCode::kAborted,
          Message("oracle_attached_again",
                  "the oracle has attached again on another stream")));
    }
    return absl::OkStatus();
  }

  void RecallNames(const Market& market) {
    const KnownNames present{market.num_players(), market.num_arms()};
    names_ = from_cpp_ && KeepsFirstNames(oracle_id_)
                 ? study().legacy_oracles().Attach(oracle_id_, present)
                 : present;
    if (names_ != present) {
      Log(LogLevel::kWarning, "oracle_too_old",
          {{"study", study().id()},
           {"oracle", oracle_id_},
           {"advice", "it cannot serve those who joined; start it again"}});
    }
  }

  bool Serves(const Market& market, PairId pair) const {
    return !lease_ && market.player_of(pair) < names_.players &&
           market.arm_of(pair) < names_.arms &&
           players_.contains(market.player_of(pair));
  }

  void OnUpdate() override {
    Close(ErrorStatus(absl::StatusCode::kUnavailable,
                      Message("study_updated", "the study was updated")
                          .WithRemedy("attach again for its description")));
  }

  void OnClose() override {
    if (!attached_) return;
    Log(LogLevel::kInfo, "oracle_detached",
        {{"study", study().id()}, {"oracle", oracle_id_}});
    if (lease_) {
      if (const auto driver = study().driver(); driver.ok())
        (*driver)->Release(worker_);
    }
    for (ExchangeStream* other : OtherOracles()) {
      if (other->lease_.has_value() != lease_.has_value()) continue;
      if (!lease_ && other->place_in_line_ > place_in_line_ &&
          other->players_.Overlaps(players_))
        other->OfferAgain();
      other->Post([other] { other->Wake(); });
    }
  }

  void OfferAgain() { offered_batch_ = 0; }

  void OnRequest(bool ok) {
    if (closed()) return;
    if (!ok) {
      if (!RequestIsUntouched())
        return Close(
            Invalid(Message("malformed_request", "a message does not parse")));
      oracle_is_done_ = true;
      return Wake();
    }
    if (!request_.has_report())
      return Close(Invalid(Message(
          "report_expected", "every message after attach must be a report")));
    TellStudy(study(), request_.report(), {},
              [this, self = shared_from_this()](
                  const absl::StatusOr<v1::TellResponse>& told) {
                OnTold(told.ok() ? absl::StatusOr<v1::Receipt>(told->receipt())
                                 : told.status());
              });
  }

  void OnTold(absl::StatusOr<v1::Receipt> receipt) {
    const absl::Status status = receipt.status();
    is_silent_ = false;
    if (absl::IsInvalidArgument(status) || absl::IsAlreadyExists(status)) {
      receipt = v1::Receipt();
      receipt->set_batch_id(request_.report().batch_id());
      *receipt->mutable_refusal() = ToRefusal(status);
      // A malformed report may be meant for the open batch whatever id it has.
      if (absl::IsInvalidArgument(status) ||
          receipt->batch_id() == offered_batch_)
        OfferAgain();
    }
    if (!receipt.ok()) return Close(status);
    receipts_.push_back(*std::move(receipt));
    if (receipts_.size() < kMostUnsentReceipts) ReadNext();
    Wake();
  }

  absl::StatusOr<StreamStep> Produce(LearnerDriver& driver,
                                     v1::ExchangeResponse& response) override {
    if (names_left_) {
      if (names_cursor_.next == 0)
        *response.mutable_description()->mutable_study() =
            study().summary().value_or(v1::Study());
      names_left_ = DescribeNames(driver.learner().market(), names_cursor_,
                                  *response.mutable_description());
      return StreamStep::kWrite;
    }
    if (said_finished_ || (oracle_is_done_ && receipts_.empty()))
      return StreamStep::kEnd;
    if (!receipts_.empty()) {
      if (receipts_.size() == kMostUnsentReceipts) ReadNext();
      *response.mutable_receipt() = std::move(receipts_.front());
      receipts_.pop_front();
    }
    if (driver.running()) {
      if (!oracle_is_done_ && !NextPart(driver, *response.mutable_batch()))
        response.clear_batch();
    } else if (receipts_.empty()) {
      *response.mutable_finished() = driver.progress();
      said_finished_ = true;
    }
    return response.has_receipt() || response.has_batch() || said_finished_
               ? StreamStep::kWrite
               : StreamStep::kWait;
  }

  // A worker gets nothing more while it holds unanswered trials, or has not
  // been heard from, since it may hang.
  bool NextLease(LearnerDriver& driver, v1::Batch& part) {
    if (is_silent_ || (offered_batch_ != 0 && driver.HoldsWork(worker_)))
      return false;
    is_silent_ = driver.Lease(worker_, lease_.value_or(v1::Lease()), part);
    if (is_silent_) {
      offered_batch_ = part.id();
    } else {
      WakeAt(driver.next_expiry());
    }
    return is_silent_;
  }

  bool NextPart(LearnerDriver& driver, v1::Batch& part) {
    if (lease_) return NextLease(driver, part);
    if (std::exchange(offered_batch_, driver.answers().batch_id()) !=
        driver.answers().batch_id())
      cursor_ = LayoutCursor();
    if (cursor_.at_end()) return false;
    std::vector<ExchangeStream*> ahead = OtherOracles();
    std::erase_if(ahead, [this](const ExchangeStream* other) {
      return other->place_in_line_ > place_in_line_;
    });
    const Market& market = driver.learner().market();
    const auto serves = [&](PairId pair) {
      return Serves(market, pair) &&
             std::ranges::none_of(ahead, [&](const ExchangeStream* other) {
               return other->Serves(market, pair);
             });
    };
    return driver.NextPart(serves, cursor_, part);
  }

  Registry& registry_;
  bool from_cpp_;
  v1::ExchangeRequest request_;

  bool attached_ = false;
  std::string oracle_id_;
  PlayerSet players_;
  KnownNames names_;
  std::optional<v1::Lease> lease_;
  std::string worker_;      // Its name in the pool.
  bool is_silent_ = false;  // Since it was last given matchings of the pool.
  // Of the oracles that serve a player, the lowest place gets its trials.
  int64_t place_in_line_ = 0;

  NamesCursor names_cursor_;
  bool names_left_ = true;
  int64_t offered_batch_ = 0;
  LayoutCursor cursor_;
  std::deque<v1::Receipt> receipts_;
  bool oracle_is_done_ = false;
  bool said_finished_ = false;
};

}  // namespace

ExchangeReactor* StartExchange(Registry& registry, Reservation place,
                               const grpc::CallbackServerContext& context) {
  const auto agent = context.client_metadata().find("user-agent");
  const bool from_cpp = agent != context.client_metadata().end() &&
                        agent->second.starts_with("grpc-c++");
  return ExchangeStream::Make<ExchangeStream>(std::move(place), registry,
                                              from_cpp);
}

}  // namespace stablemate
