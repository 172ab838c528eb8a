#include "service/listen_address.h"

#include <arpa/inet.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/quote.h"

namespace stablemate {
namespace {

bool ParseIpv6(const std::string& host, in6_addr& address) {
  return host.size() > 2 && host.front() == '[' && host.back() == ']' &&
         inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(),
                   &address) == 1;
}

}  // namespace

absl::StatusOr<ListenAddress> ListenAddress::Parse(const std::string& text) {
  ListenAddress address;
  if (absl::StartsWith(text, "unix:") && text != "unix:") {
    address.unix_address_ = text;
    return address;
  }
  const size_t colon = text.rfind(':');
  address.host_ = colon == std::string::npos || colon == 0
                      ? "127.0.0.1"
                      : text.substr(0, colon);
  in6_addr ipv6{};
  const bool valid_host =
      ParseIpv6(address.host_, ipv6) ||
      std::ranges::all_of(address.host_, [](char c) {
        return absl::ascii_isalnum(c) || c == '.' || c == '-';
      });
  const std::string port =
      colon == std::string::npos ? text : text.substr(colon + 1);
  if (!valid_host || !absl::SimpleAtoi(port, &address.port_) ||
      address.port_ < 0 || address.port_ > 65535) {
    return absl::InvalidArgumentError(
        absl::StrCat("cannot listen on ", Quote(text),
                     ": expected HOST:PORT, [IPV6]:PORT or unix:PATH"));
  }
  return address;
}

bool ListenAddress::is_local() const {
  if (!unix_address_.empty() || host_ == "localhost") return true;
  if (in_addr ipv4{}; inet_pton(AF_INET, host_.c_str(), &ipv4) == 1)
    return ntohl(ipv4.s_addr) >> 24 == IN_LOOPBACKNET;
  in6_addr ipv6{};
  return ParseIpv6(host_, ipv6) && IN6_IS_ADDR_LOOPBACK(&ipv6);
}

bool ListenAddress::IsLiveSocket() const {
  const absl::string_view path = absl::StripPrefix(unix_address_, "unix:");
  sockaddr_un target{.sun_family = AF_UNIX};
  if (path.empty() || path.size() >= sizeof(target.sun_path)) return false;
  std::ranges::copy(path, target.sun_path);
  const int probe =
      socket(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
  if (probe < 0) return false;
  // EAGAIN is a listener with a full queue.
  const bool live = connect(probe, reinterpret_cast<const sockaddr*>(&target),
                            sizeof(target)) == 0 ||
                    errno == EAGAIN;
  close(probe);
  return live;
}

std::string ListenAddress::WithPort(int port) const {
  return unix_address_.empty() ? absl::StrCat(host_, ":", port) : unix_address_;
}

}  // namespace stablemate
