// The release's version, which the packages read from here too.

#ifndef TOOLS_VERSION_H_
#define TOOLS_VERSION_H_

namespace stablemate {

inline constexpr char kVersion[] = "0.3.0";

}  // namespace stablemate

#endif  // TOOLS_VERSION_H_
