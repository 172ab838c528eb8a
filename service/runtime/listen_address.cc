#include "service/runtime/listen_address.h"

#include <arpa/inet.h>
#include <netdb.h>

#include <algorithm>
#include <cstring>

#include "absl/strings/ascii.h"
#include "absl/strings/escaping.h"
#include "absl/strings/match.h"
#include "absl/strings/numbers.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/strip.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

bool ParseIpv6(const std::string& host, in6_addr& address) {
  return host.size() > 2 && host.front() == '[' && host.back() == ']' &&
         inet_pton(AF_INET6, host.substr(1, host.size() - 2).c_str(),
                   &address) == 1;
}

// gRPC's clients read the path as part of a URI.
std::string PercentDecoded(absl::string_view path) {
  std::string decoded;
  while (!path.empty()) {
    const bool is_escape = path.size() > 2 && path[0] == '%' &&
                           absl::ascii_isxdigit(path[1]) &&
                           absl::ascii_isxdigit(path[2]);
    decoded +=
        is_escape ? absl::HexStringToBytes(path.substr(1, 2))[0] : path[0];
    path.remove_prefix(is_escape ? 3 : 1);
  }
  return decoded;
}

absl::Status LookUp(const std::string& host, int port,
                    std::vector<SocketAddress>& addresses) {
  const addrinfo hints = {.ai_socktype = SOCK_STREAM};
  addrinfo* found = nullptr;
  if (const int error =
          getaddrinfo(host.c_str(), absl::StrCat(port).c_str(), &hints, &found))
    return ErrorStatus(absl::StatusCode::kUnavailable,
                       Message("unknown_host", "{cause}", gai_strerror(error)));
  for (const addrinfo* each = found; each != nullptr; each = each->ai_next) {
    SocketAddress address{};
    std::memcpy(&address, each->ai_addr, each->ai_addrlen);
    if (std::ranges::none_of(addresses, [&](const SocketAddress& known) {
          return std::memcmp(&known, &address, each->ai_addrlen) == 0;
        }))
      addresses.push_back(address);
  }
  freeaddrinfo(found);
  return absl::OkStatus();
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
    return Invalid(Message("malformed_address",
                           "cannot listen on {address}: expected HOST:PORT, "
                           "[IPV6]:PORT or unix:PATH",
                           Name(text)));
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

absl::StatusOr<std::vector<SocketAddress>> ListenAddress::Resolve() const {
  std::vector<SocketAddress> addresses;
  if (!unix_address_.empty()) {
    const std::string path =
        PercentDecoded(absl::StripPrefix(unix_address_, "unix:"));
    sockaddr_un file{.sun_family = AF_UNIX};
    if (path.size() >= sizeof(file.sun_path)) {
      return ErrorStatus(absl::StatusCode::kUnavailable,
                         Message("socket_path_too_long",
                                 "a socket's path has at most {limit} bytes",
                                 sizeof(file.sun_path) - 1));
    }
    std::ranges::copy(path, file.sun_path);
    addresses.push_back({file});
  } else if (host_ == "localhost") {
    // Clients try both, whatever /etc/hosts says.
    for (const char* loopback : {"127.0.0.1", "::1"})
      RETURN_IF_ERROR(LookUp(loopback, port_, addresses));
  } else {
    RETURN_IF_ERROR(LookUp(
        host_.starts_with('[') ? host_.substr(1, host_.size() - 2) : host_,
        port_, addresses));
  }
  return addresses;
}

std::string ListenAddress::WithPort(int port) const {
  return unix_address_.empty() ? absl::StrCat(host_, ":", port) : unix_address_;
}

}  // namespace stablemate
