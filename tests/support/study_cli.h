// One study on a server, through the command line.

#ifndef TESTS_SUPPORT_STUDY_CLI_H_
#define TESTS_SUPPORT_STUDY_CLI_H_

#include <string>
#include <utility>

#include "tests/support/cli.h"
#include "tests/support/server_process.h"

namespace stablemate {

class StudyCli {
 public:
  StudyCli(const ServerProcess& server, std::string id)
      : server_(server.flag()), id_(std::move(id)) {}

  const std::string& id() const { return id_; }

  // The arguments of `study VERB`.
  Words Command(const std::string& verb, const Words& more = {}) const;
  Words OracleCommand(const Words& source) const;
  Ending Tell(const Words& sheet) const;

  // These fail the test unless the command succeeds.
  void Create(const Words& flags) const;
  void Serve(const Words& source) const;
  // The lines, header first.
  Words Ask(const Words& flags = {}) const;
  Words Export() const;
  // All of `study show`, but for the id and the time of creation.
  Json Result(int exit_code = 0) const;

 private:
  Words server_;
  std::string id_;
};

// What StudyCli::Result gives after a run of `learn` that nothing disturbs.
Json UnbrokenResult(const Words& flags);

}  // namespace stablemate

#endif  // TESTS_SUPPORT_STUDY_CLI_H_
