#include "tools/harness/conformance/case_server.h"

#include <grpcpp/server.h>
#include <grpcpp/server_builder.h>
#include <grpcpp/server_posix.h>

#include <deque>
#include <mutex>

#include "absl/strings/numbers.h"
#include "engine/base/quote.h"
#include "stablemate/v1/service.grpc.pb.h"

namespace stablemate::conformance {

class CaseServer::Calls final : public v1::StudyService::Service {
 public:
  explicit Calls(Listener& listener) : listener_(listener) {
    grpc::ServerBuilder builder;
    builder.AddChannelArgument(GRPC_ARG_HTTP2_MAX_PING_STRIKES, 0);
    builder.RegisterService(this);
    server_ = builder.BuildAndStart();
  }
  ~Calls() override { server_->Shutdown(std::chrono::system_clock::now()); }

  void Adopt(int socket) {
    grpc::AddInsecureChannelFromFd(server_.get(), socket);
  }

  Examiner& Begin(const Case& test_case) {
    const std::scoped_lock lock(mutex_);
    return examiners_.emplace_back(test_case);
  }

  grpc::Status GetStudy(grpc::ServerContext* /*context*/,
                        const v1::GetStudyRequest* request,
                        v1::GetStudyResponse* response) override {
    const Examiner* examiner = Find(request->study_id());
    if (examiner == nullptr) return NotFound(request->study_id());
    *response->mutable_study() = examiner->Result().study();
    return grpc::Status::OK;
  }

  grpc::Status DescribeStudy(grpc::ServerContext* /*context*/,
                             const v1::DescribeStudyRequest* request,
                             v1::DescribeStudyResponse* response) override {
    const Examiner* examiner = Find(request->study_id());
    if (examiner == nullptr) return NotFound(request->study_id());
    const std::vector<v1::Description> parts = examiner->DescriptionParts();
    size_t page = 0;
    if (!request->page_token().empty() &&
        !(absl::SimpleAtoi(request->page_token(), &page) &&
          page < parts.size()))
      return {grpc::INVALID_ARGUMENT, "the page token is not this study's"};
    *response->mutable_description() = parts[page];
    if (page + 1 < parts.size())
      response->set_next_page_token(std::to_string(page + 1));
    return grpc::Status::OK;
  }

  grpc::Status ReadResult(
      grpc::ServerContext* /*context*/, const v1::ReadResultRequest* request,
      grpc::ServerWriter<v1::ReadResultResponse>* writer) override {
    const Examiner* examiner = Find(request->study_id());
    if (examiner == nullptr) return NotFound(request->study_id());
    writer->Write(examiner->Result());
    return grpc::Status::OK;
  }

  grpc::Status Exchange(
      grpc::ServerContext* /*context*/,
      grpc::ServerReaderWriter<v1::ExchangeResponse, v1::ExchangeRequest>*
          stream) override {
    v1::ExchangeRequest request;
    if (!stream->Read(&request)) return grpc::Status::OK;
    if (!request.has_attach()) {
      const std::string cause = "a stream did not begin with `attach`";
      if (Examiner* newest = Newest()) newest->Fail(cause);
      return {grpc::INVALID_ARGUMENT, cause};
    }
    Examiner* examiner = Find(request.attach().study_id());
    if (examiner == nullptr) return NotFound(request.attach().study_id());
    int number = 0;
    do {
      const Reply reply = examiner->Handle(request, number);
      if (reply.drop_connection) listener_.DropConnections();
      for (const v1::ExchangeResponse& response : reply.responses)
        stream->Write(response);
      if (reply.ending) {
        return {static_cast<grpc::StatusCode>(reply.ending->code()),
                static_cast<std::string>(reply.ending->message())};
      }
    } while (stream->Read(&request));
    return grpc::Status::OK;
  }

 private:
  Examiner* Find(const std::string& study_id) {
    const std::scoped_lock lock(mutex_);
    for (Examiner& examiner : examiners_) {
      if (examiner.study_id() == study_id) return &examiner;
    }
    return nullptr;
  }

  Examiner* Newest() {
    const std::scoped_lock lock(mutex_);
    return examiners_.empty() ? nullptr : &examiners_.back();
  }

  grpc::Status NotFound(const std::string& study_id) {
    std::string message = "there is no study " + Quote(study_id);
    if (const Examiner* newest = Newest())
      message += "; the case under way is " + Quote(newest->study_id());
    return {grpc::NOT_FOUND, message};
  }

  Listener& listener_;
  std::mutex mutex_;
  std::deque<Examiner> examiners_;
  std::unique_ptr<grpc::Server> server_;
};

CaseServer::CaseServer(Listener& listener)
    : listener_(listener), calls_(std::make_unique<Calls>(listener)) {}

CaseServer::~CaseServer() = default;

Examiner& CaseServer::Begin(const Case& test_case) {
  return calls_->Begin(test_case);
}

void CaseServer::Accept(std::chrono::milliseconds timeout) {
  if (const std::optional<int> socket = listener_.Accept(timeout))
    calls_->Adopt(*socket);
}

}  // namespace stablemate::conformance
