// The `serve` command. It is here, and not in tools/cli, because it also starts
// the web server.

#ifndef TOOLS_MAIN_SERVE_COMMAND_H_
#define TOOLS_MAIN_SERVE_COMMAND_H_

#include "tools/cli/command.h"

namespace stablemate {

void AddServeCommand(const Command& parent);

}  // namespace stablemate

#endif  // TOOLS_MAIN_SERVE_COMMAND_H_
