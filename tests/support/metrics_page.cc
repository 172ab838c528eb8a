#include "tests/support/metrics_page.h"

#include <arpa/inet.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <string_view>
#include <system_error>

#include "tests/support/process.h"

namespace stablemate {

MetricsPage::MetricsPage(const std::string& address)
    : socket_(socket(AF_INET, SOCK_STREAM | SOCK_CLOEXEC, 0)) {
  const sockaddr_in target{
      .sin_family = AF_INET,
      .sin_port = htons(std::stoi(address.substr(address.find(':') + 1))),
      .sin_addr = {htonl(INADDR_LOOPBACK)}};
  const timeval patience{.tv_sec = kPatience.count()};
  setsockopt(socket_, SOL_SOCKET, SO_RCVTIMEO, &patience, sizeof(patience));
  if (connect(socket_, reinterpret_cast<const sockaddr*>(&target),
              sizeof(target)) != 0)
    throw std::system_error(errno, std::generic_category(), address);
}

MetricsPage::~MetricsPage() { close(socket_); }

std::string MetricsPage::Read() const {
  constexpr std::string_view kRequest = "GET /metrics HTTP/1.0\r\n\r\n";
  send(socket_, kRequest.data(), kRequest.size(), MSG_NOSIGNAL);
  std::string page;
  std::array<char, 4096> buffer{};
  for (ssize_t size = 0;
       (size = read(socket_, buffer.data(), buffer.size())) > 0;)
    page.append(buffer.data(), size);
  return page;
}

double MetricsPage::Read(const std::string& name) const {
  const std::string page = Read();
  const std::string start = "\nstablemate_" + name + " ";
  const size_t found = page.find(start);
  return found == std::string::npos
             ? -1
             : std::stod(page.substr(found + start.size()));
}

}  // namespace stablemate
