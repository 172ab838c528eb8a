// The checks that keep other sites, and floods, from the web server. Both
// classes are thread-safe.

#ifndef TOOLS_WEB_GUARDS_H_
#define TOOLS_WEB_GUARDS_H_

#include <map>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "tools/web/http.h"

struct x509_st;  // NOLINT(readability-identifier-naming)

namespace stablemate {

// Any page in a browser can send requests to any address, even under a name of
// its own that it points at this machine. So a request must call the server by
// one of its names, and come from the server's own page or from none.
class SiteGuard {
 public:
  // The server's names are those of loopback, its own address, `hosts`, and
  // those in `certificate`, which is PEM text or empty.
  SiteGuard(const std::vector<std::string>& hosts,
            const std::string& certificate);

  // PermissionDenied if the request breaks that rule. A request for a page
  // (`is_page`) may come from any site, so that links to it work.
  absl::Status Check(const HttpRequest& request, bool is_page) const;

 private:
  std::vector<std::string> hosts_;
  std::shared_ptr<x509_st> certificate_;
};

// Allows each key `rate` requests a second, after a burst of five seconds'
// worth.
class RateLimit {
 public:
  explicit RateLimit(double rate) : rate_(rate) {}

  bool Allows(const std::string& key);

 private:
  const double rate_;
  std::mutex mutex_;
  // In seconds: when each key will have its whole burst again.
  std::map<std::string, double> rested_at_;
  double next_sweep_ = 0;
};

}  // namespace stablemate

#endif  // TOOLS_WEB_GUARDS_H_
