#include "service/rpc/reflection.h"

#include <google/protobuf/descriptor.h>
#include <google/protobuf/descriptor.pb.h>
#include <grpcpp/support/proto_buffer_reader.h>

#include <algorithm>
#include <string>
#include <utility>
#include <vector>

#include "engine/base/message.h"
#include "tools/debian/grpc/health/v1/health.pb.h"
#include "tools/debian/grpc/reflection/v1/reflection.pb.h"

namespace stablemate {
namespace {

using google::protobuf::FileDescriptor;
using Names = std::vector<std::string>;
using Request = grpc::reflection::v1::ServerReflectionRequest;
using Response = grpc::reflection::v1::ServerReflectionResponse;

void ListServices(const Names& own, Response& response) {
  for (const std::string& name : own)
    response.mutable_list_services_response()->add_service()->set_name(name);
  for (const FileDescriptor* file :
       {grpc::health::v1::HealthCheckRequest::descriptor()->file(),
        Request::descriptor()->file()}) {
    response.mutable_list_services_response()->add_service()->set_name(
        file->service(0)->full_name());
  }
}

void SetError(grpc::StatusCode code, const std::string& message,
              Response& response) {
  response.mutable_error_response()->set_error_code(code);
  response.mutable_error_response()->set_error_message(message);
}

// The file, then everything that it imports.
void SendFile(const FileDescriptor* wanted, Response& response) {
  if (wanted == nullptr)
    return SetError(grpc::NOT_FOUND, "no such file or symbol", response);
  std::vector<const FileDescriptor*> files = {wanted};
  for (size_t next = 0; next < files.size(); ++next) {
    google::protobuf::FileDescriptorProto description;
    files[next]->CopyTo(&description);
    response.mutable_file_descriptor_response()->add_file_descriptor_proto(
        description.SerializeAsString());
    for (int i = 0; i < files[next]->dependency_count(); ++i) {
      if (std::ranges::count(files, files[next]->dependency(i)) == 0)
        files.push_back(files[next]->dependency(i));
    }
  }
}

Response Reflect(const Names& services, const Request& request) {
  const auto& pool = *google::protobuf::DescriptorPool::generated_pool();
  Response response;
  response.set_valid_host(request.host());
  *response.mutable_original_request() = request;
  if (request.has_list_services()) {
    ListServices(services, response);
  } else if (request.has_file_by_filename()) {
    SendFile(pool.FindFileByName(request.file_by_filename()), response);
  } else if (request.has_file_containing_symbol()) {
    SendFile(pool.FindFileContainingSymbol(request.file_containing_symbol()),
             response);
  } else if (request.has_all_extension_numbers_of_type()) {
    response.mutable_all_extension_numbers_response()->set_base_type_name(
        request.all_extension_numbers_of_type());
  } else {
    SetError(grpc::NOT_FOUND, "the API has no extensions", response);
  }
  return response;
}

class ReflectionStream final : public grpc::ServerGenericBidiReactor {
 public:
  ReflectionStream(const Names& services, Reservation place)
      : services_(services), place_(std::move(place)) {
    StartRead(&buffer_);
  }

  void OnReadDone(bool ok) override {
    if (!ok) return Finish(grpc::Status::OK);
    Request request;
    if (grpc::ProtoBufferReader reader(&buffer_);
        !request.ParseFromZeroCopyStream(&reader)) {
      return Finish(
          {grpc::INVALID_ARGUMENT, "the message is not a reflection request"});
    }
    const grpc::Slice bytes(Reflect(services_, request).SerializeAsString());
    buffer_ = grpc::ByteBuffer(&bytes, 1);
    StartWrite(&buffer_);
  }

  void OnWriteDone(bool ok) override {
    if (!ok) return Finish(grpc::Status::CANCELLED);
    buffer_.Clear();
    StartRead(&buffer_);
  }

  void OnDone() override { delete this; }

 private:
  const Names& services_;
  Reservation place_;
  grpc::ByteBuffer buffer_;
};

class ReflectionService final : public grpc::CallbackGenericService {
 public:
  ReflectionService(const Gate& gate, Names services)
      : gate_(gate), services_(std::move(services)) {}

  grpc::ServerGenericBidiReactor* CreateReactor(
      grpc::GenericCallbackServerContext* context) override {
    absl::StatusOr<Reservation> place = gate_.AdmitStream(*context);
    if (!place.ok())
      return Refuse<grpc::ServerGenericBidiReactor>(place.status());
    if (context->method() !=
            "/grpc.reflection.v1.ServerReflection/ServerReflectionInfo" &&
        context->method() !=
            "/grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo") {
      return Refuse<grpc::ServerGenericBidiReactor>(ErrorStatus(
          absl::StatusCode::kUnimplemented,
          Message("unknown_method", "this server has no such method")));
    }
    return new ReflectionStream(services_, *std::move(place));
  }

 private:
  const Gate& gate_;
  const Names services_;
};

}  // namespace

std::unique_ptr<grpc::CallbackGenericService> MakeReflectionService(
    const Gate& gate, const Names& services) {
  return std::make_unique<ReflectionService>(gate, services);
}

}  // namespace stablemate
