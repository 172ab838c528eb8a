// The handlers of programme.proto. They are synchronous, since they serve
// people and not simulators, and they wait on no thread that a study needs.

#ifndef TOOLS_WEB_PROGRAMME_SERVICES_H_
#define TOOLS_WEB_PROGRAMME_SERVICES_H_

#include "service/server.h"

namespace stablemate {

Server::Extension ProgrammeServices(const ServerOptions& options);

}  // namespace stablemate

#endif  // TOOLS_WEB_PROGRAMME_SERVICES_H_
