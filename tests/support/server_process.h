// `stablemate serve` on a free loopback port, with a data folder of its own.

#ifndef TESTS_SUPPORT_SERVER_PROCESS_H_
#define TESTS_SUPPORT_SERVER_PROCESS_H_

#include <csignal>
#include <optional>
#include <string>

#include "tests/support/process.h"
#include "tests/support/temp_folder.h"

namespace stablemate {

class ServerProcess {
 public:
  // Returns once it listens. `flags` may have a --listen, and a --data-dir or
  // --in-memory, in place of the defaults.
  explicit ServerProcess(Words flags = {}, ProcessOptions options = {});

  const std::string& address() const { return address_; }
  // The client's "--server ADDRESS".
  Words flag() const { return {"--server", address_}; }
  const TempFolder& data() const { return data_; }
  Process& process() { return *process_; }

  Ending Stop(int signal = SIGTERM);
  // After Stop(): starts it again on the same address and data.
  void Restart();

 private:
  TempFolder data_;
  Words flags_;  // All but --listen.
  ProcessOptions options_;
  std::string address_ = "127.0.0.1:0";
  std::optional<Process> process_;
};

}  // namespace stablemate

#endif  // TESTS_SUPPORT_SERVER_PROCESS_H_
