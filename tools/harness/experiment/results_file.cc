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

std::optional<RunResult> ResultsFile::Parse(const std::string& line) const {
  const std::vector<std::string> cells = absl::StrSplit(line, ',');
  if (cells.size() < 14) return std::nullopt;
  RunResult result{
      .key = {.algorithm = FindAlgorithm(cells[2]).value_or(nullptr)},
      .correct = cells[7] == "1",
      .certified = cells[8] == "1",
      .optimal_matching = cells[11],
      .orders_to_partner = cells[12],
      .all_orders = cells[13]};
  const bool is_ours = result.key.algorithm != nullptr &&
                       absl::SimpleAtoi(cells[0], &result.key.size) &&
                       absl::SimpleAtoi(cells[1], &result.key.setting) &&
                       absl::SimpleAtoi(cells[3], &result.key.instance) &&
                       absl::SimpleAtoi(cells[4], &result.matchings) &&
                       absl::SimpleAtoi(cells[5], &result.rounds) &&
                       absl::SimpleAtoi(cells[6], &result.rewards) &&
                       absl::SimpleAtoi(cells[9], &result.batches) &&
                       absl::SimpleAtod(cells[10], &result.lower_bound) &&
                       result.all_orders.empty() != sweep_.anytime &&
                       std::ranges::binary_search(runs_, result.key) &&
                       RowOf(result) == line;
  return is_ours ? std::optional(result) : std::nullopt;
}

absl::StatusOr<ResultsFile> ResultsFile::Open(const std::string& path,
                                              const Sweep& sweep,
                                              bool overwrite) {
  ResultsFile file(path, sweep);
  std::error_code ignored;
  if (path == "-" || path.starts_with("/dev/std") ||
      is_other(std::filesystem::status(path, ignored)))
    return file;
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
  for (std::string line; std::getline(in, line);) {
    if (line.ends_with('\r')) line.pop_back();
    if (++number == 1 && line == Header()) continue;
    // A last line without its end was cut off by the interruption.
    if (number > 1 && in.eof()) break;
    const std::optional<RunResult> result = Parse(line);
    if (number == 1 || !result) {
      return Invalid(
          path_, ":", number,
          ": this line is not of the sweep that was asked for, or has been "
          "edited; choose another file, or pass --overwrite");
    }
    results_[result->key] = *result;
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
