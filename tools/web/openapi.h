// Describes the HTTP API in OpenAPI 3.0, from the routes and the protos.

#ifndef TOOLS_WEB_OPENAPI_H_
#define TOOLS_WEB_OPENAPI_H_

#include <string>

namespace stablemate {

std::string OpenApiJson();

}  // namespace stablemate

#endif  // TOOLS_WEB_OPENAPI_H_
