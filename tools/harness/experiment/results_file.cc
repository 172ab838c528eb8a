#include "tools/harness/experiment/results_file.h"

#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "engine/quote.h"
#include "engine/setting_table.h"
#include "engine/status_macros.h"

namespace stablemate {
namespace {

bool HasColumn(const Sweep& sweep, const SettingInfo& setting) {
  return setting.in_sweeps == SettingInfo::InSweeps::kAlways ||
         setting.IsGivenIn(sweep.study);
}

}  // namespace

std::string ResultsFile::Header() const {
  std::string header =
      "size,setting,algorithm,instance,matchings,rounds,rewards,correct,"
      "certified,batches,lower_bound,optimal_matching,orders_to_partner,"
      "all_orders,run_seed";
  for (const SettingInfo& setting : SettingTable()) {
    if (HasColumn(sweep_, setting))
      header += absl::StrReplaceAll(setting.flag, {{"--", ","}, {"-", "_"}});
  }
  return header;
}

std::string ResultsFile::RowOf(const RunResult& result) const {
  const RunKey& key = result.key;
  std::string row = absl::StrJoin(
      std::tuple(key.size, key.setting, key.algorithm->name, key.instance,
                 result.matchings, result.rounds, result.rewards,
                 result.correct, result.certified, result.batches,
                 AllDigits(std::round(result.lower_bound * 100) / 100),
                 result.optimal_matching, result.orders_to_partner,
                 result.all_orders, RunSeed(sweep_.seed, key)),
      ",");
  const Settings settings = SettingsFor(sweep_, *key.algorithm);
  for (const SettingInfo& setting : SettingTable()) {
    if (HasColumn(sweep_, setting)) row += "," + setting.TextIn(settings);
  }
  return row;
}

// Names the first column in which `line` differs from a row or the header.
absl::Status ResultsFile::Compare(const std::string& line,
                                  const std::string& ours) const {
  if (line == ours) return absl::OkStatus();
  const std::vector<std::string> names = absl::StrSplit(Header(), ',');
  const std::vector<std::string> found = absl::StrSplit(line, ',');
  const std::vector<std::string> wanted = absl::StrSplit(ours, ',');
  for (size_t i = 0; i < std::min(found.size(), wanted.size()); ++i) {
    if (found[i] != wanted[i]) {
      return Invalid("column ", i + 1, " (", names[i], ") has ",
                     Quote(found[i]), " where this sweep has ",
                     Quote(wanted[i]));
    }
  }
  return Invalid("it has ", found.size(), " columns where this sweep has ",
                 wanted.size());
}

absl::StatusOr<RunResult> ResultsFile::Parse(const std::string& line) const {
  const std::vector<std::string> cells = absl::StrSplit(line, ',');
  if (cells.size() < 14) return Invalid("it has too few columns");
  ASSIGN_OR_RETURN(const Algorithm* algorithm, FindAlgorithm(cells[2]));
  RunResult result{.key = {.algorithm = algorithm},
                   .correct = cells[7] == "1",
                   .certified = cells[8] == "1",
                   .optimal_matching = cells[11],
                   .orders_to_partner = cells[12],
                   .all_orders = cells[13]};
  const bool has_numbers = absl::SimpleAtoi(cells[0], &result.key.size) &&
                           absl::SimpleAtoi(cells[1], &result.key.setting) &&
                           absl::SimpleAtoi(cells[3], &result.key.instance) &&
                           absl::SimpleAtoi(cells[4], &result.matchings) &&
                           absl::SimpleAtoi(cells[5], &result.rounds) &&
                           absl::SimpleAtoi(cells[6], &result.rewards) &&
                           absl::SimpleAtoi(cells[9], &result.batches) &&
                           absl::SimpleAtod(cells[10], &result.lower_bound);
  if (!has_numbers) return Invalid("a cell that needs a number has none");
  if (!std::ranges::binary_search(runs_, result.key)) {
    return Invalid("the run of size ", cells[0], ", setting ", cells[1], ", ",
                   cells[2], ", instance ", cells[3],
                   " is outside this sweep's grid");
  }
  if (result.all_orders.empty() == sweep_.anytime) {
    return Invalid("it was run ", sweep_.anytime ? "without" : "with",
                   " --anytime, unlike this sweep");
  }
  RETURN_IF_ERROR(Compare(line, RowOf(result)));
  return result;
}

bool ResultsFile::IsPipe(const std::string& path) {
  std::error_code ignored;
  return path == "-" || path.starts_with("/dev/std") ||
         is_other(std::filesystem::status(path, ignored));
}

absl::StatusOr<ResultsFile> ResultsFile::Open(const std::string& path,
                                              const Sweep& sweep,
                                              bool overwrite) {
  ResultsFile file(path, sweep);
  if (IsPipe(path)) return file;
  ASSIGN_OR_RETURN(file.file_, file.OpenLocked(path));
  if (!overwrite) RETURN_IF_ERROR(file.ReadRows());
  return file;
}

absl::StatusOr<ResultsFile::File> ResultsFile::OpenLocked(
    const std::string& path) const {
  File file(std::fopen(path.c_str(), "ae"), std::fclose);
  RETURN_IF_ERROR(Check(file != nullptr));
  // Any other failure is of a file system that has no locks.
  if (flock(fileno(file.get()), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    return Invalid("another sweep is writing ", path_);
  return file;
}

absl::Status ResultsFile::ReadRows() {
  std::ifstream in(path_, std::ios::binary);
  int64_t number = 0;
  const auto refuse = [&](const auto&... why) {
    return Invalid(path_, ":", number, ": ", why...,
                   "; choose another file, or pass --overwrite");
  };
  std::map<RunKey, int64_t> first_line;
  for (std::string line; std::getline(in, line);) {
    if (line.ends_with('\r')) line.pop_back();
    if (++number == 1) {
      if (line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
      if (const absl::Status same = Compare(line, Header()); !same.ok())
        return refuse("this is not the sweep's header: ", same.message());
      continue;
    }
    // A last line without its end was cut off by the interruption.
    if (line.empty() || in.eof()) continue;
    const absl::StatusOr<RunResult> result = Parse(line);
    if (!result.ok()) return refuse(result.status().message());
    const auto [kept, is_new] = results_.emplace(result->key, *result);
    if (is_new) {
      first_line[result->key] = number;
    } else if (RowOf(kept->second) != line) {
      return refuse("line ", first_line[result->key],
                    " has a different result for the same run");
    }
  }
  return absl::OkStatus();
}

std::vector<RunKey> ResultsFile::Missing() const {
  std::vector<RunKey> runs = runs_;
  std::erase_if(runs,
                [this](const RunKey& key) { return results_.contains(key); });
  return runs;
}

absl::Status ResultsFile::Add(const RunResult& result) {
  results_[result.key] = result;
  if (file_ == nullptr) return absl::OkStatus();
  // Not before the first row, so that a sweep that cannot run loses nothing.
  if (!std::exchange(rewritten_, true)) return Rewrite();
  return Check(std::fprintf(file_.get(), "%s\n", RowOf(result).c_str()) > 0 &&
               std::fflush(file_.get()) == 0);
}

absl::Status ResultsFile::Finish() {
  if (file_ != nullptr) return Rewrite();
  if (path_ == "-") return Check(WriteAll(stdout));
  const File device(std::fopen(path_.c_str(), "ae"), std::fclose);
  return Check(device != nullptr && WriteAll(device.get()));
}

// By way of a new file, so that an interruption here loses nothing either.
absl::Status ResultsFile::Rewrite() {
  std::error_code error;
  std::string target = std::filesystem::canonical(path_, error);
  if (error) target = path_;
  const std::string draft = target + ".tmp";
  ASSIGN_OR_RETURN(File file, OpenLocked(draft));
  const int descriptor = fileno(file.get());
  absl::Status status = Check(ftruncate(descriptor, 0) == 0 &&
                              WriteAll(file.get()) && fsync(descriptor) == 0 &&
                              std::rename(draft.c_str(), target.c_str()) == 0);
  if (status.ok()) {
    file_ = std::move(file);
  } else {
    std::filesystem::remove(draft, error);
  }
  return status;
}

bool ResultsFile::WriteAll(std::FILE* file) const {
  std::fprintf(file, "%s\n", Header().c_str());
  for (const auto& [key, result] : results_)
    std::fprintf(file, "%s\n", RowOf(result).c_str());
  return std::fflush(file) == 0 && std::ferror(file) == 0;
}

absl::Status ResultsFile::Check(bool written) const {
  if (written) return absl::OkStatus();
  return Internal("cannot write ", path_, ": ",
                  std::generic_category().message(errno));
}

}  // namespace stablemate
