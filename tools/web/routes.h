// Where each call of the API is found over HTTP. The gateway and the OpenAPI
// file both read this one table.

#ifndef TOOLS_WEB_ROUTES_H_
#define TOOLS_WEB_ROUTES_H_

#include <google/protobuf/descriptor.h>

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace stablemate {

inline constexpr std::string_view kStudyInPath = "{studyId}";

struct Route {
  // Empty unless `asked` is this route's path. The value is its study id, if
  // any.
  std::optional<std::string> Match(std::string_view asked) const;
  const google::protobuf::MethodDescriptor& MethodIn(
      const google::protobuf::DescriptorPool& pool) const;
  // Whether the caller's token is a participant's link, and not the server's.
  bool takes_link() const { return call.starts_with("ParticipantService."); }

  std::string_view verb;
  std::string_view path;
  std::string_view call;  // SERVICE.METHOD
};

std::span<const Route> Routes();

}  // namespace stablemate

#endif  // TOOLS_WEB_ROUTES_H_
