#include "tests/support/study_cli.h"

#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

namespace stablemate {
namespace {

Words LinesOf(const Words& arguments) {
  const Ending ending = RunCli(arguments);
  EXPECT_EQ(ending.exit_code, 0) << ending;
  return absl::StrSplit(ending.out, '\n', absl::SkipEmpty());
}

Json ResultOf(const Words& arguments, int exit_code) {
  Json result = RunForJson(arguments + Words{"--all-estimates"}, exit_code);
  result.erase("study");
  result.erase("created");
  return result;
}

}  // namespace

Words StudyCli::Command(const std::string& verb, const Words& more) const {
  return Words{"study", verb, id_} + server_ + more;
}

Words StudyCli::OracleCommand(const Words& source) const {
  return Words{"oracle", "--study", id_} + server_ + source;
}

Ending StudyCli::Tell(const Words& sheet) const {
  const TempFolder folder;
  return RunCli(Command(
      "tell", {folder.Write("sheet.csv", absl::StrJoin(sheet, "\n") + "\n")}));
}

void StudyCli::Create(const Words& flags) const {
  LinesOf(Command("create", flags));
}

void StudyCli::Serve(const Words& source) const {
  LinesOf(OracleCommand(source));
}

Words StudyCli::Ask(const Words& flags) const {
  return LinesOf(Command("ask", flags));
}

Words StudyCli::Export() const { return LinesOf(Command("export")); }

Json StudyCli::Result(int exit_code) const {
  return ResultOf(Command("show"), exit_code);
}

Json UnbrokenResult(const Words& flags) {
  return ResultOf(Words{"learn", "--in-process"} + flags, 0);
}

}  // namespace stablemate
