#include "tools/web/gateway.h"

#include <google/protobuf/util/json_util.h>
#include <grpcpp/generic/generic_stub.h>
#include <grpcpp/impl/codegen/proto_utils.h>

#include <algorithm>
#include <chrono>
#include <ranges>
#include <utility>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_split.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/api/user_message.h"

namespace stablemate {
namespace {

namespace pb = google::protobuf;
using OwnedMessage = std::unique_ptr<pb::Message>;

// A quiet stream sends an empty line this often, to notice a reader that left.
constexpr auto kQuietTime = std::chrono::seconds(5);
constexpr size_t kMostMessages = 10'000;

OwnedMessage NewMessage(const pb::Descriptor* type) {
  return OwnedMessage(
      pb::MessageFactory::generated_factory()->GetPrototype(type)->New());
}

absl::Status MergeJson(absl::string_view json, const std::string& what,
                       pb::Message& message) {
  const OwnedMessage parsed = NewMessage(message.GetDescriptor());
  const auto status =
      pb::util::JsonStringToMessage({json.data(), json.size()}, parsed.get());
  if (!status.ok()) {
    const std::string cause(status.message());
    // Further lines quote the request.
    return Invalid(what, " is not valid JSON for ",
                   message.GetDescriptor()->name(), ": ",
                   cause.substr(0, std::min<size_t>(cause.find('\n'), 500)));
  }
  message.MergeFrom(*parsed);
  return absl::OkStatus();
}

// Such as rows.limit=10.
absl::Status MergeParameter(const std::string& name, const std::string& value,
                            pb::Message& message) {
  const std::string what = "the parameter " + Quote(name);
  const std::vector<std::string> fields =
      absl::StrSplit(name, absl::MaxSplits('.', 3));
  if (!IsUtf8(value)) return Invalid(what, " is not UTF-8");
  std::string json = JsonString(value);
  for (const std::string& field : fields | std::views::reverse)
    json = absl::StrCat("{", JsonString(field), ":", json, "}");
  return MergeJson(json, what, message);
}

absl::StatusOr<std::vector<OwnedMessage>> ReadMessages(
    const pb::MethodDescriptor& method, const std::string& study_id,
    const HttpRequest& request) {
  const pb::Descriptor* type = method.input_type();
  const bool has_lines =
      method.client_streaming() &&
      request.Header("content-type").value_or("").starts_with(kLinesType);
  std::vector<OwnedMessage> messages;
  for (const absl::string_view json :
       absl::StrSplit(request.body, absl::MaxSplits('\n', has_lines ? -1 : 0),
                      absl::SkipWhitespace())) {
    if (messages.size() == kMostMessages)
      return Invalid("a body may have at most ", kMostMessages, " lines");
    messages.push_back(NewMessage(type));
    RETURN_IF_ERROR(MergeJson(
        json,
        has_lines ? absl::StrCat("message ", messages.size()) : "the body",
        *messages.back()));
  }
  if (messages.empty()) messages.push_back(NewMessage(type));
  pb::Message& first = *messages.front();
  for (const auto& [name, value] : request.query)
    RETURN_IF_ERROR(MergeParameter(name, value, first));
  const pb::Reflection& reflection = *first.GetReflection();
  if (!study_id.empty()) {
    const pb::FieldDescriptor* field = type->FindFieldByName("study_id");
    if (const std::string given = reflection.GetString(first, field);
        !given.empty() && given != study_id)
      return Invalid("the path names study ", Quote(study_id),
                     ", and the request ", Quote(given));
    reflection.SetString(&first, field, Printable(study_id));
  }
  // HTTP has said already that the body is whole.
  if (const pb::FieldDescriptor* complete = type->FindFieldByName("complete"))
    reflection.SetBool(messages.back().get(), complete, true);
  return messages;
}

// On the wire, every kind of call is a stream each way.
class Call {
 public:
  Call(const std::shared_ptr<grpc::Channel>& channel,
       const pb::MethodDescriptor& method,
       std::optional<std::string_view> authorization, std::stop_token stop)
      : response_(NewMessage(method.output_type())),
        on_stop_(std::move(stop), [this] { context_.TryCancel(); }) {
    // gRPC would fail a call with any other byte, and no token has one.
    if (authorization &&
        std::ranges::all_of(*authorization, absl::ascii_isprint))
      context_.AddMetadata("authorization", std::string(*authorization));
    stream_ = grpc::TemplatedGenericStub<pb::Message, pb::Message>(channel)
                  .PrepareCall(&context_,
                               absl::StrCat("/", method.service()->full_name(),
                                            "/", method.name()),
                               &queue_);
    stream_->StartCall(this);
    Wait();
  }

  ~Call() {
    context_.TryCancel();
    if (is_reading_) Wait();
    Finish().IgnoreError();
    queue_.Shutdown();
    Wait();
  }

  // A failed write needs no handling: Finish() says why.
  void Write(const std::vector<OwnedMessage>& messages) {
    for (const OwnedMessage& message : messages) {
      stream_->Write(*message, this);
      if (!Wait()) return;
    }
    stream_->WritesDone(this);
    Wait();
  }

  // The next message as a line, an empty line after kQuietTime, or nothing.
  std::string ReadLine() {
    if (status_) return "";
    if (!std::exchange(is_reading_, true)) stream_->Read(response_.get(), this);
    void* tag = nullptr;
    bool ok = false;
    if (queue_.AsyncNext(&tag, &ok,
                         std::chrono::system_clock::now() + kQuietTime) ==
        grpc::CompletionQueue::TIMEOUT)
      return "\n";
    is_reading_ = false;
    if (!ok) return "";
    if (const std::optional<std::string> json = ProtoJson(*response_))
      return *json + '\n';
    context_.TryCancel();
    Finish().IgnoreError();
    status_ = Internal("the response cannot be written as JSON");
    return "";
  }

  absl::Status Finish() {
    if (status_) return *status_;
    grpc::Status status;
    stream_->Finish(&status, this);
    Wait();
    return status_.emplace(
        status.error_code() == grpc::CANCELLED
            ? Unavailable("the server is stopping")
            : WithDetails({static_cast<absl::StatusCode>(status.error_code()),
                           status.error_message()},
                          status.error_details()));
  }

 private:
  bool Wait() {
    void* tag = nullptr;
    bool ok = false;
    return queue_.Next(&tag, &ok) && ok;
  }

  grpc::CompletionQueue queue_;
  grpc::ClientContext context_;
  std::unique_ptr<grpc::ClientAsyncReaderWriter<pb::Message, pb::Message>>
      stream_;
  OwnedMessage response_;
  bool is_reading_ = false;
  std::optional<absl::Status> status_;
  std::stop_callback<std::function<void()>> on_stop_;
};

}  // namespace

HttpResponse CallOverHttp(const std::shared_ptr<grpc::Channel>& channel,
                          const Route& route, const std::string& study_id,
                          const HttpRequest& request,
                          const std::stop_token& stop) {
  const pb::MethodDescriptor& method =
      route.MethodIn(*pb::DescriptorPool::generated_pool());
  const absl::StatusOr<std::vector<OwnedMessage>> messages =
      ReadMessages(method, study_id, request);
  if (!messages.ok()) return ErrorResponse(messages.status());
  const auto call = std::make_shared<Call>(
      channel, method, request.Header("authorization"), stop);
  call->Write(*messages);
  // The status line waits for the first message, so that most errors get
  // theirs.
  HttpResponse response{.type = method.server_streaming() ? kLinesType
                                                          : "application/json"};
  do {
    response.body = call->ReadLine();
  } while (response.body == "\n");
  if (response.body.empty() || !method.server_streaming()) {
    const absl::Status status = call->Finish();
    return status.ok() ? response : ErrorResponse(status);
  }
  response.more = [call, has_ended = false]() mutable -> std::string {
    if (has_ended) return "";
    if (std::string line = call->ReadLine(); !line.empty()) return line;
    has_ended = true;
    const absl::Status status = call->Finish();
    return status.ok() ? "" : ErrorResponse(status).body;
  };
  return response;
}

}  // namespace stablemate
