#include "tools/web/guards.h"

#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <chrono>

#include "absl/strings/ascii.h"
#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

// The host of HOST, HOST:PORT or [IPV6]:PORT, in lower case.
std::string HostIn(std::string_view authority) {
  const std::string_view host =
      authority.starts_with('[') ? authority.substr(1, authority.find(']') - 1)
                                 : authority.substr(0, authority.find(':'));
  return absl::AsciiStrToLower(std::string(host));
}

bool Names(X509* certificate, const std::string& host) {
  // OpenSSL takes a leading dot for "any subdomain".
  return certificate != nullptr && !host.empty() && host.front() != '.' &&
         (X509_check_ip_asc(certificate, host.c_str(), 0) == 1 ||
          X509_check_host(certificate, host.data(), host.size(), 0, nullptr) ==
              1);
}

}  // namespace

SiteGuard::SiteGuard(const std::vector<std::string>& hosts,
                     const std::string& certificate) {
  for (const std::string& host : hosts) hosts_.push_back(HostIn(host));
  if (certificate.empty()) return;
  const std::unique_ptr<BIO, int (*)(BIO*)> text(
      BIO_new_mem_buf(certificate.data(), static_cast<int>(certificate.size())),
      BIO_free);
  certificate_.reset(
      PEM_read_bio_X509_AUX(text.get(), nullptr, nullptr, nullptr), X509_free);
}

absl::Status SiteGuard::Check(const HttpRequest& request, bool is_page) const {
  const std::string authority(request.Header("host").value_or(""));
  const std::string host = HostIn(authority);
  if (authority.find(',') != authority.npos ||
      !(host == "localhost" || host == "127.0.0.1" || host == "::1" ||
        host == request.own_address || std::ranges::count(hosts_, host) > 0 ||
        Names(certificate_.get(), host))) {
    return absl::PermissionDeniedError(
        absl::StrCat("this server is not called ", Quote(authority),
                     "; if it is, start it with --http-host NAME"));
  }
  const auto origin = request.Header("origin");
  const auto site = request.Header("sec-fetch-site").value_or("none");
  // Either scheme, since a proxy in front may be the one that speaks TLS.
  if ((origin && origin != "http://" + authority &&
       origin != "https://" + authority) ||
      (!is_page && site != "none" && site != "same-origin"))
    return absl::PermissionDeniedError(
        "this server takes no requests from other sites' pages");
  return absl::OkStatus();
}

bool RateLimit::Allows(const std::string& key) {
  const double now = std::chrono::duration<double>(
                         std::chrono::steady_clock::now().time_since_epoch())
                         .count();
  const std::lock_guard lock(mutex_);
  if (now >= next_sweep_) {
    std::erase_if(rested_at_,
                  [now](const auto& each) { return each.second < now; });
    next_sweep_ = now + 1;
  }
  double& rested_at = rested_at_[key];
  const double after_this = std::max(rested_at, now) + 1 / rate_;
  constexpr double kSecondsOfBurst = 5;
  if (after_this - now > kSecondsOfBurst) return false;
  rested_at = after_this;
  return true;
}

}  // namespace stablemate
