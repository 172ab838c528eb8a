#include "tools/experiment/results_file.h"

#include <algorithm>
#include <cerrno>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <sstream>
#include <system_error>
#include <vector>

#include "absl/strings/numbers.h"
#include "absl/strings/str_split.h"
#include "absl/strings/strip.h"
#include "engine/status_macros.h"
#include "tools/tables/csv_writer.h"
#include "tools/tables/place.h"

namespace stablemate {
namespace {

constexpr char kHeader[] =
    "size,setting,algorithm,instance,matchings,rounds,rewards,correct,"
    "certified,batches,lower_bound,"
    "optimal_matching,orders_to_partner,all_orders,run_seed,delta,tolerance,"
    "max_matchings,max_batch,batch_growth";

std::string RowOf(const Sweep& sweep, const RunResult& result) {
  const RunKey& key = result.key;
  const Settings& study = sweep.study;
  const bool certified = key.algorithm == Algorithm::kCertified;
  std::ostringstream row;
  CsvWriter csv(row);
  csv.Integer(key.size)
      .Integer(key.setting)
      .Text(AlgorithmName(key.algorithm))
      .Integer(key.instance);
  csv.Integer(result.matchings)
      .Integer(result.rounds)
      .Integer(result.rewards)
      .Integer(result.correct)
      .Integer(result.certified);
  csv.Integer(result.batches)
      .Number(std::round(result.lower_bound * 100) / 100);
  for (const std::string* marks :
       {&result.optimal_matching, &result.orders_to_partner,
        &result.all_orders}) {
    marks->empty() ? csv.Empty() : csv.Text(*marks);
  }
  csv.Integer(static_cast<int64_t>(RunSeed(sweep.seed, key)))
      .Number(study.delta)
      .Number(certified ? study.tolerance : 0);
  csv.Integer(study.max_matchings).Integer(study.max_batch_matchings);
  certified&& study.batch_growth ? csv.Number(*study.batch_growth)
                                 : csv.Empty();
  return row.str();
}

// Only rows exactly as this sweep writes them are resumed from, so there is no
// need for a lenient reader, and no row of another sweep can slip in.
bool ParseRow(const Sweep& sweep, const std::string& line, RunResult& result) {
  const std::vector<std::string> cells = absl::StrSplit(line, ',');
  if (cells.size() < 14) return false;
  const absl::StatusOr<Algorithm> algorithm = ParseAlgorithm(cells[2]);
  if (!algorithm.ok()) return false;
  result = {.key = {.algorithm = *algorithm},
            .correct = cells[7] == "1",
            .certified = cells[8] == "1",
            .optimal_matching = cells[11],
            .orders_to_partner = cells[12],
            .all_orders = cells[13]};
  return absl::SimpleAtoi(cells[0], &result.key.size) &&
         absl::SimpleAtoi(cells[1], &result.key.setting) &&
         absl::SimpleAtoi(cells[3], &result.key.instance) &&
         absl::SimpleAtoi(cells[4], &result.matchings) &&
         absl::SimpleAtoi(cells[5], &result.rounds) &&
         absl::SimpleAtoi(cells[6], &result.rewards) &&
         absl::SimpleAtoi(cells[9], &result.batches) &&
         absl::SimpleAtod(cells[10], &result.lower_bound) &&
         result.all_orders.empty() != sweep.anytime &&
         RowOf(sweep, result) == line;
}

}  // namespace

ResultsFile::ResultsFile(const std::string& path, const Sweep& sweep)
    : path_(path), sweep_(sweep) {
  std::error_code ignored;
  const std::filesystem::file_status status =
      std::filesystem::status(path, ignored);
  resumable_ =
      path != "-" && !path.starts_with("/dev/std") &&
      (!exists(status) || is_regular_file(status) || is_directory(status));
}

absl::StatusOr<ResultsFile> ResultsFile::Open(const std::string& path,
                                              const Sweep& sweep,
                                              bool overwrite) {
  ResultsFile file(path, sweep);
  if (!file.resumable_) return file;
  if (!overwrite) RETURN_IF_ERROR(file.ReadRows());
  RETURN_IF_ERROR(file.Rewrite());
  file.appending_.open(path, std::ios::binary | std::ios::app);
  RETURN_IF_ERROR(file.Written(file.appending_));
  return file;
}

absl::Status ResultsFile::ReadRows() {
  const std::vector<RunKey> runs = RunsOf(sweep_);
  std::ifstream in(path_, std::ios::binary);
  Place place{path_};
  for (std::string line; std::getline(in, line);) {
    line = std::string(absl::StripSuffix(line, "\r"));
    const bool is_header = ++place.line == 1;
    RunResult result;
    // A last line without its end was cut off by the interruption.
    if (in.eof() && !is_header) break;
    if (is_header ? line != kHeader
                  : !ParseRow(sweep_, line, result) ||
                        !std::ranges::binary_search(runs, result.key)) {
      return place.Error(
          "this line is not of the sweep that was asked for, or has been "
          "edited; choose another file, or pass --overwrite");
    }
    if (!is_header) results_[result.key] = result;
  }
  return absl::OkStatus();
}

absl::Status ResultsFile::Add(const RunResult& result) {
  results_[result.key] = result;
  return resumable_ ? Written(appending_ << RowOf(sweep_, result) << '\n')
                    : absl::OkStatus();
}

absl::Status ResultsFile::Finish() {
  if (resumable_) return Rewrite();
  std::ofstream device;
  if (path_ != "-") device.open(path_, std::ios::binary | std::ios::app);
  std::ostream& out = path_ == "-" ? std::cout : device;
  WriteAll(out);
  return Written(out);
}

// By way of a new file, so that an interruption here loses nothing either.
absl::Status ResultsFile::Rewrite() {
  std::error_code error;
  const std::string target = std::filesystem::weakly_canonical(path_, error);
  const std::string temporary = (error ? path_ : target) + ".tmp";
  std::ofstream out(temporary, std::ios::binary);
  WriteAll(out);
  absl::Status status = Written(out);
  if (status.ok() && std::rename(temporary.c_str(), target.c_str()) != 0) {
    out.setstate(std::ios::failbit);
    status = Written(out);
  }
  if (!status.ok()) std::filesystem::remove(temporary, error);
  return status;
}

void ResultsFile::WriteAll(std::ostream& out) const {
  out << kHeader << '\n';
  for (const auto& [key, result] : results_)
    out << RowOf(sweep_, result) << '\n';
}

absl::Status ResultsFile::Written(std::ostream& out) const {
  if (out.flush()) return absl::OkStatus();
  return absl::InternalError("cannot write " + path_ + ": " +
                             std::generic_category().message(errno));
}

}  // namespace stablemate
