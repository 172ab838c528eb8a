#include "tools/cli/sweep_summary.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <tuple>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "tools/cli/text_table.h"

namespace stablemate {
namespace {

// Sums over the instances of one size, setting and algorithm.
struct Cell {
  void Add(const RunResult& result) {
    ++runs;
    matchings += static_cast<double>(result.matchings);
    squares += std::pow(static_cast<double>(result.matchings), 2);
    batches += static_cast<double>(result.batches);
    lower_bound += result.lower_bound;
    wrong += result.correct ? 0 : 1;
    unfinished += result.certified ? 0 : 1;
  }

  std::string Mean(double sum) const {
    return Grouped(std::llround(sum / runs));
  }
  std::string Deviation() const {
    return runs < 2
               ? ""
               : Grouped(std::llround(std::sqrt(
                     std::max(0.0, squares - matchings * matchings / runs) /
                     (runs - 1))));
  }

  int runs = 0;
  int wrong = 0;
  int unfinished = 0;
  double matchings = 0;
  double squares = 0;
  double batches = 0;
  double lower_bound = 0;
};

}  // namespace

void PrintSummary(const RunResults& results, std::ostream& out) {
  std::map<std::tuple<int, int, const Algorithm*>, Cell> cells;
  for (const auto& [key, result] : results)
    cells[{key.setting, key.size, key.algorithm}].Add(result);
  TextTable table({{"setting", true},
                   {"size", true},
                   {"algorithm"},
                   {"matchings", true},
                   {"sd", true},
                   {"adaptive / this", true},
                   {"lower bound", true},
                   {"batches", true},
                   {"wrong", true},
                   {"out of budget", true}});
  for (const auto& [key, cell] : cells) {
    const auto [setting, size, algorithm] = key;
    const auto adaptive =
        cells.find({setting, size, FindAlgorithm("adaptive").value()});
    const bool comparable = adaptive != cells.end() && cell.matchings > 0;
    table.AddRow({absl::StrCat(setting), absl::StrCat(size), algorithm->name,
                  cell.Mean(cell.matchings), cell.Deviation(),
                  comparable
                      ? absl::StrFormat(
                            "%.2f", adaptive->second.matchings / cell.matchings)
                      : "",
                  cell.Mean(cell.lower_bound), cell.Mean(cell.batches),
                  Grouped(cell.wrong),
                  cell.unfinished > 0 ? Grouped(cell.unfinished) : ""});
  }
  table.Print(out);
}

}  // namespace stablemate
