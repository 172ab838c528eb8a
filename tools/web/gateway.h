// Turns an HTTP request into a call of the gRPC server, and its answer into
// protobuf's JSON. It knows the calls only by their descriptors, and every rule
// stays with their handlers.

#ifndef TOOLS_WEB_GATEWAY_H_
#define TOOLS_WEB_GATEWAY_H_

#include <grpcpp/channel.h>

#include <memory>
#include <stop_token>
#include <string>

#include "tools/web/http.h"
#include "tools/web/routes.h"

namespace stablemate {

inline constexpr char kLinesType[] = "application/x-ndjson";

// A stream is one message a line, in both directions. `stop` cancels the call.
HttpResponse CallOverHttp(const std::shared_ptr<grpc::Channel>& channel,
                          const Route& route, const std::string& study_id,
                          const HttpRequest& request,
                          const std::stop_token& stop);

}  // namespace stablemate

#endif  // TOOLS_WEB_GATEWAY_H_
