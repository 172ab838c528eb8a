#include "oracles/connection.h"

#include <grpcpp/create_channel.h>
#include <grpcpp/security/credentials.h>

#include <utility>

#include "engine/base/message.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

std::shared_ptr<grpc::Channel> Dial(const ConnectionOptions& options) {
  if (options.channel != nullptr) return options.channel;
  grpc::ChannelArguments arguments;
  if (options.local) arguments.SetInt(GRPC_ARG_ENABLE_HTTP_PROXY, 0);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIME_MS, 20'000);
  arguments.SetInt(GRPC_ARG_KEEPALIVE_TIMEOUT_MS, 20'000);
  arguments.SetInt(GRPC_ARG_HTTP2_MAX_PINGS_WITHOUT_DATA, 0);
  arguments.SetInt(GRPC_ARG_INITIAL_RECONNECT_BACKOFF_MS, 100);
  arguments.SetInt(GRPC_ARG_MAX_RECONNECT_BACKOFF_MS, 2000);
  // Despite its name, this is how long one attempt to connect may take.
  arguments.SetInt(GRPC_ARG_MIN_RECONNECT_BACKOFF_MS, 5000);
  // Otherwise a new channel would inherit an old one's connection and backoff.
  arguments.SetInt(GRPC_ARG_USE_LOCAL_SUBCHANNEL_POOL, 1);
  return grpc::CreateCustomChannel(
      options.address,
      options.tls ? grpc::SslCredentials({.pem_root_certs = options.tls_roots})
                  : grpc::InsecureChannelCredentials(),
      arguments);
}

}  // namespace

Connection::Connection(ConnectionOptions options)
    : options_(std::move(options)),
      channel_(Dial(options_)),
      stub_(v1::StudyService::NewStub(channel_)) {}

std::unique_ptr<grpc::ClientContext> Connection::NewContext() const {
  auto context = std::make_unique<grpc::ClientContext>();
  if (!options_.token.empty())
    context->AddMetadata("authorization", "Bearer " + options_.token);
  return context;
}

absl::Status Connection::Explain(const grpc::Status& status) const {
  const auto code = static_cast<absl::StatusCode>(status.error_code());
  const std::string message = Printable(status.error_message());
  if (code == absl::StatusCode::kDeadlineExceeded) {
    return ErrorStatus(code,
                       Message("server_timed_out",
                               "the server at {address} did not answer in time",
                               Printable(options_.address)));
  }
  // The server adds details to an UNAVAILABLE of its own.
  if (code != absl::StatusCode::kUnavailable || !status.error_details().empty())
    return {code, message};
  return ErrorStatus(
      code, Message("server_unreachable",
                    "cannot reach the server at {address} ({cause})",
                    Printable(options_.address), message)
                .WithRemedy(options_.tls
                                ? Phrase("is it running, with a certificate "
                                         "that this client trusts?")
                                : Phrase("is it running, and without TLS?")));
}

}  // namespace stablemate
