#include "tests/support/client.h"

#include <chrono>

#include "absl/strings/str_cat.h"
#include "tests/support/process.h"

namespace stablemate {
namespace {

template <typename Request>
Request About(const std::string& id) {
  Request request;
  request.set_study_id(id);
  return request;
}

}  // namespace

absl::Status FromGrpc(const grpc::Status& status) {
  return {static_cast<absl::StatusCode>(status.error_code()),
          status.error_message()};
}

absl::Status StatusOf(const v1::Receipt& receipt) {
  return {static_cast<absl::StatusCode>(receipt.refusal().code()),
          receipt.refusal().message()};
}

std::unique_ptr<grpc::ClientContext> Client::NewContext() const {
  std::unique_ptr<grpc::ClientContext> context = connection_.NewContext();
  context->set_deadline(std::chrono::system_clock::now() + kPatience);
  return context;
}

absl::StatusOr<v1::Study> Client::Create(const std::string& id,
                                         const v1::Market& market,
                                         const std::string& settings) const {
  auto request = About<v1::CreateStudyRequest>(id);
  *request.mutable_market() = market;
  *request.mutable_settings() = Parse<v1::Settings>(settings);
  ASSIGN_OR_RETURN(const auto response, Call(&Stub::CreateStudy, request));
  return response.study();
}

absl::StatusOr<v1::TellResponse> Client::Tell(const std::string& id,
                                              const v1::Report& report) const {
  auto request = About<v1::TellRequest>(id);
  *request.mutable_report() = report;
  return Call(&Stub::Tell, request);
}

v1::Progress Client::ProgressOf(const std::string& id) const {
  return ValueOf(Call(&Stub::GetStudy, About<v1::GetStudyRequest>(id)))
      .study()
      .progress();
}

v1::Batch Client::OpenBatch(const std::string& id) const {
  auto request = About<v1::AskRequest>(id);
  v1::Batch batch;
  do {
    const v1::AskResponse page = ValueOf(Call(&Stub::Ask, request));
    batch.MergeFrom(page.batch());
    request.set_page_token(page.next_page_token());
  } while (!request.page_token().empty());
  return batch;
}

std::string Client::MatchingOf(const std::string& id) const {
  std::string text;
  for (const v1::ReadResultResponse& part :
       ValueOf(ReadAll(&Stub::ReadResult, About<v1::ReadResultRequest>(id)))) {
    for (const v1::Match& match : part.matches()) {
      absl::StrAppend(&text, text.empty() ? "" : " ", match.player(), ":",
                      match.has_arm() ? match.arm() : "-");
    }
  }
  return text;
}

RewardStream::RewardStream(const Client& client)
    : context_(client.NewContext()),
      stream_(client.stub().Exchange(context_.get())) {}

RewardStream::RewardStream(const Client& client, const std::string& attach)
    : RewardStream(client) {
  Send(Parse<v1::ExchangeRequest>("attach {" + attach + "}"));
  while (Read() &&
         description_.arms_size() < description_.study().arm_count()) {
  }
}

RewardStream::~RewardStream() {
  context_->TryCancel();
  Finish().IgnoreError();
}

// If a write fails, so does the next read.
void RewardStream::Send(const v1::ExchangeRequest& request) {
  stream_->Write(request);
}

void RewardStream::Send(const v1::Report& report) {
  v1::ExchangeRequest request;
  *request.mutable_report() = report;
  Send(request);
}

void RewardStream::CloseSending() { stream_->WritesDone(); }

bool RewardStream::Read() {
  if (ending_) return false;
  v1::ExchangeResponse response;
  if (!stream_->Read(&response)) {
    ending_ = FromGrpc(stream_->Finish());
    return false;
  }
  EXPECT_FALSE(finished_) << "a message came after `finished`";
  description_.MergeFrom(response.description());
  if (response.has_receipt()) receipts_.push_back(response.receipt());
  if (response.has_batch()) batches_.push_back(response.batch());
  if (response.has_finished()) finished_ = response.finished();
  return true;
}

template <typename Message>
Message RewardStream::Next(std::deque<Message>& queue) {
  while (queue.empty()) {
    if (Read()) continue;
    ADD_FAILURE() << "the stream ended with " << Finish();
    return {};
  }
  Message message = std::move(queue.front());
  queue.pop_front();
  return message;
}

v1::Batch RewardStream::NextBatch() { return Next(batches_); }
v1::Receipt RewardStream::NextReceipt() { return Next(receipts_); }

v1::Receipt RewardStream::Tell(const v1::Report& report) {
  Send(report);
  return NextReceipt();
}

v1::Progress RewardStream::AnswerToTheEnd(const RewardRule& reward) {
  do {
    while (!batches_.empty()) Send(Answer(NextBatch(), reward));
  } while (Read());
  EXPECT_TRUE(Is(Finish(), absl::StatusCode::kOk));
  for (const v1::Receipt& receipt : receipts_)
    EXPECT_TRUE(Is(StatusOf(receipt), absl::StatusCode::kOk));
  return finished_.value_or(v1::Progress());
}

absl::Status RewardStream::Finish() {
  while (Read()) {
  }
  return *ending_;
}

}  // namespace stablemate
