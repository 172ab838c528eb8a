// The command line's words for the options that messages name.

#ifndef TOOLS_CLI_FLAG_NAMES_H_
#define TOOLS_CLI_FLAG_NAMES_H_

#include <string>

#include "engine/base/message.h"

namespace stablemate {

// Such as "--keep-first", "--better market:lower" or "study observe".
std::string AsFlag(const Option& option);

// The option that a flag such as "--max-batch" sets, without a value.
Option OptionOfFlag(const std::string& flag);

}  // namespace stablemate

#endif  // TOOLS_CLI_FLAG_NAMES_H_
