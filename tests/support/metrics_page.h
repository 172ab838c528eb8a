// A server's Prometheus page, at a port of 127.0.0.1.

#ifndef TESTS_SUPPORT_METRICS_PAGE_H_
#define TESTS_SUPPORT_METRICS_PAGE_H_

#include <string>

namespace stablemate {

// Connects at once, and sends nothing until it is read. Read it only once.
class MetricsPage {
 public:
  explicit MetricsPage(const std::string& address);
  MetricsPage(const MetricsPage&) = delete;
  ~MetricsPage();

  std::string Read() const;
  // The sample "stablemate_NAME", or -1 if there is none.
  double Read(const std::string& name) const;

 private:
  int socket_;
};

}  // namespace stablemate

#endif  // TESTS_SUPPORT_METRICS_PAGE_H_
