// The gRPC server behind which each case is a study.

#ifndef TOOLS_HARNESS_CONFORMANCE_CASE_SERVER_H_
#define TOOLS_HARNESS_CONFORMANCE_CASE_SERVER_H_

#include <chrono>
#include <memory>

#include "tools/harness/conformance/examiner.h"
#include "tools/harness/conformance/listener.h"

namespace stablemate::conformance {

class CaseServer {
 public:
  explicit CaseServer(Listener& listener);
  ~CaseServer();

  // Earlier cases stay, for an oracle that has yet to read its result.
  Examiner& Begin(const Case& test_case);
  // Waits for one new connection. Calls are served on other threads.
  void Accept(std::chrono::milliseconds timeout);

 private:
  class Calls;

  Listener& listener_;
  std::unique_ptr<Calls> calls_;
};

}  // namespace stablemate::conformance

#endif  // TOOLS_HARNESS_CONFORMANCE_CASE_SERVER_H_
