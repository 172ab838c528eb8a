#include "tools/harness/experiment/results_file.h"

#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <utility>
#include <vector>

#include "engine/base/status_macros.h"

namespace stablemate {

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
    return Invalid(Message("results_file_in_use",
                           "another sweep is writing {file}", path_));
  return file;
}

absl::Status ResultsFile::ReadRows() {
  std::ifstream in(path_, std::ios::binary);
  int64_t number = 0;
  const auto refuse = [&](const Message& why) {
    return Invalid(why.At(path_, number)
                       .WithRemedy("choose another file, or pass {option}",
                                   Option{"overwrite"}));
  };
  std::map<RunKey, int64_t> first_line;
  for (std::string line; std::getline(in, line);) {
    if (line.ends_with('\r')) line.pop_back();
    if (++number == 1) {
      if (line.starts_with("\xEF\xBB\xBF")) line.erase(0, 3);
      if (const absl::Status same = format_.Compare(line, format_.header());
          !same.ok())
        return refuse(MessageOf(same).WithPrefix(
            Phrase("this is not the sweep's header: ")));
      continue;
    }
    // A last line without its end was cut off by the interruption.
    if (line.empty() || in.eof()) continue;
    const absl::StatusOr<RunResult> result = format_.Parse(line);
    if (!result.ok()) return refuse(MessageOf(result.status()));
    const auto [kept, is_new] = results_.emplace(result->key, *result);
    if (is_new) {
      first_line[result->key] = number;
    } else if (format_.RowOf(kept->second) != line) {
      return refuse(
          Message("results_conflict",
                  "line {other_line} has a different result for the same run",
                  first_line[result->key]));
    }
  }
  return absl::OkStatus();
}

std::vector<RunKey> ResultsFile::Missing() const {
  std::vector<RunKey> runs = format_.runs();
  std::erase_if(runs,
                [this](const RunKey& key) { return results_.contains(key); });
  return runs;
}

absl::Status ResultsFile::Add(const RunResult& result) {
  results_[result.key] = result;
  if (file_ == nullptr) return absl::OkStatus();
  // Not before the first row, so that a sweep that cannot run loses nothing.
  if (!std::exchange(rewritten_, true)) return Rewrite();
  return Check(
      std::fprintf(file_.get(), "%s\n", format_.RowOf(result).c_str()) > 0 &&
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
  std::fprintf(file, "%s\n", format_.header().c_str());
  for (const auto& [key, result] : results_)
    std::fprintf(file, "%s\n", format_.RowOf(result).c_str());
  return std::fflush(file) == 0 && std::ferror(file) == 0;
}

absl::Status ResultsFile::Check(bool written) const {
  if (written) return absl::OkStatus();
  return Internal("cannot write ", path_, ": ",
                  std::generic_category().message(errno));
}

}  // namespace stablemate
