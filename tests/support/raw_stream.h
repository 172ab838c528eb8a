// Calls of any method by name, with any bytes.

#ifndef TESTS_SUPPORT_RAW_STREAM_H_
#define TESTS_SUPPORT_RAW_STREAM_H_

#include <grpcpp/support/byte_buffer.h>

#include <memory>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "tests/support/client.h"
#include "tests/support/process.h"

namespace stablemate {

struct ApiMethod {
  std::string path;
  const google::protobuf::Message* request;  // An empty one.
  bool is_stream;
};

// From the service's descriptor, so that a new method cannot be forgotten.
inline std::vector<ApiMethod> StudyMethods() {
  const auto& service = *v1::GetStudyRequest::descriptor()->file()->service(0);
  std::vector<ApiMethod> methods;
  for (int i = 0; i < service.method_count(); ++i) {
    const auto& method = *service.method(i);
    methods.push_back(
        {"/" + service.full_name() + "/" + method.name(),
         google::protobuf::MessageFactory::generated_factory()->GetPrototype(
             method.input_type()),
         method.client_streaming() || method.server_streaming()});
  }
  return methods;
}

inline Words ReflectionPaths() {
  return {"/grpc.reflection.v1.ServerReflection/ServerReflectionInfo",
          "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo"};
}

// On the wire every kind of call is a stream. Destroying it drops the call.
class RawStream {
 public:
  RawStream(const Client& client, std::string path)
      : RawStream(client.connection().channel(), std::move(path),
                  client.NewContext()) {}
  RawStream(std::shared_ptr<grpc::Channel> channel, std::string path,
            std::unique_ptr<grpc::ClientContext> context)
      : channel_(std::move(channel)),
        path_(std::move(path)),
        context_(std::move(context)),
        stream_(grpc::internal::ClientReaderWriterFactory<Bytes, Bytes>::Create(
            channel_.get(),
            {path_.c_str(), grpc::internal::RpcMethod::BIDI_STREAMING},
            context_.get())) {}
  ~RawStream() {
    if (ended_) return;
    context_->TryCancel();
    Finish().IgnoreError();
  }

  // Sends `messages`, and then no more.
  RawStream& SendAll(const Words& messages) {
    for (const std::string& message : messages) {
      const grpc::Slice slice(message);
      stream_->Write(Bytes(&slice, 1));
    }
    stream_->WritesDone();
    return *this;
  }

  // Until the server has begun its first message, or ended the call.
  void WaitForStart() { stream_->WaitForInitialMetadata(); }

  // Empty at the end of the stream.
  std::optional<std::string> Read() {
    Bytes bytes;
    if (!stream_->Read(&bytes)) return std::nullopt;
    grpc::Slice slice;
    EXPECT_TRUE(bytes.DumpToSingleSlice(&slice).ok());
    return std::string(slice.begin(), slice.end());
  }

  // Reads to the end, and returns how the call ended.
  absl::Status Finish() {
    while (Read()) {
    }
    ended_ = true;
    return FromGrpc(stream_->Finish());
  }

 private:
  using Bytes = grpc::ByteBuffer;

  const std::shared_ptr<grpc::Channel> channel_;
  const std::string path_;
  std::unique_ptr<grpc::ClientContext> context_;
  std::unique_ptr<grpc::ClientReaderWriter<Bytes, Bytes>> stream_;
  bool ended_ = false;
};

inline absl::Status RawCall(const Client& client, const std::string& path,
                            const Words& messages) {
  return RawStream(client, path).SendAll(messages).Finish();
}

}  // namespace stablemate

#endif  // TESTS_SUPPORT_RAW_STREAM_H_
