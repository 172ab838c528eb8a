// The requests and responses of the web server, apart from its library.

#ifndef TOOLS_WEB_HTTP_H_
#define TOOLS_WEB_HTTP_H_

#include <google/protobuf/message.h>

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "absl/status/status.h"

namespace stablemate {

struct HttpRequest {
  std::optional<std::string_view> Header(const std::string& name) const {
    const auto found = headers.find(name);
    if (found == headers.end()) return std::nullopt;
    return found->second;
  }

  std::string method;
  std::string path;  // Decoded.
  std::vector<std::pair<std::string, std::string>> query;
  // By name in lower case. Repeated ones are joined with commas.
  std::map<std::string, std::string> headers;
  std::string peer_address;  // Without the port, as is the next.
  std::string own_address;
  std::string body;
};

struct HttpResponse {
  int status = 200;
  std::string type = "application/json";
  std::string body;
  std::vector<std::pair<const char*, std::string>> headers;
  // If set, it is called for the rest of the body until it returns nothing.
  std::function<std::string()> more;
};

// `text` as a JSON string, with what is not printable escaped first.
std::string JsonString(std::string_view text);

// `proto` in protobuf's JSON, with its default values too. Returns nothing if
// it cannot be written.
std::optional<std::string> ProtoJson(const google::protobuf::Message& proto);

// Google's JSON form of an error. `http_status` is the usual one for the code,
// unless it is given.
HttpResponse ErrorResponse(const absl::Status& status, int http_status = 0);

}  // namespace stablemate

#endif  // TOOLS_WEB_HTTP_H_
