// The files that are compiled into the binary; see embed.sh.

#ifndef TOOLS_WEB_ASSETS_H_
#define TOOLS_WEB_ASSETS_H_

#include <map>
#include <string_view>

namespace stablemate {

// By file name, without the folder.
const std::map<std::string_view, std::string_view>& Assets();

}  // namespace stablemate

#endif  // TOOLS_WEB_ASSETS_H_
