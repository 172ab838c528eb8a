#include "tools/web/http.h"

#include <google/protobuf/util/json_util.h>

#include <array>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_replace.h"
#include "engine/base/quote.h"
#include "service/api/user_message.h"

namespace stablemate {
namespace {

// By gRPC status code, as in google/rpc/code.proto.
constexpr std::array kHttpStatuses = {200, 499, 500, 400, 504, 404,
                                      409, 403, 429, 400, 409, 400,
                                      501, 500, 503, 500, 401};

}  // namespace

std::string JsonString(std::string_view text) {
  return '"' +
         absl::StrReplaceAll(Printable(text),
                             {{"\\", "\\\\"}, {"\"", "\\\""}}) +
         '"';
}

std::optional<std::string> ProtoJson(const google::protobuf::Message& proto) {
  google::protobuf::util::JsonPrintOptions options;
  options.always_print_primitive_fields = true;
  std::string json;
  if (!google::protobuf::util::MessageToJsonString(proto, &json, options).ok())
    return std::nullopt;
  return json;
}

HttpResponse ErrorResponse(const absl::Status& status, int http_status) {
  HttpResponse response;
  response.status = http_status != 0
                        ? http_status
                        : kHttpStatuses.at(static_cast<int>(status.code()));
  google::protobuf::Any details;
  details.PackFrom(ToProto(MessageOf(status)));
  response.body =
      absl::StrCat(R"({"error":{"code":)", response.status, R"(,"status":")",
                   absl::StatusCodeToString(status.code()), R"(","message":)",
                   JsonString(static_cast<std::string>(status.message())),
                   R"(,"details":[)", ProtoJson(details).value_or(""), "]}}\n");
  if (response.status == 401)
    response.headers.emplace_back("WWW-Authenticate", "Bearer");
  return response;
}

}  // namespace stablemate
