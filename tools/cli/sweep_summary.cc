#include "tools/cli/sweep_summary.h"

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <tuple>
#include <vector>

#include "absl/strings/str_cat.h"
#include "absl/strings/str_format.h"
#include "engine/base/quote.h"
#include "tools/report/text_table.h"

namespace stablemate {
namespace {

// The instances of one size, setting and algorithm.
struct Cell {
  using Value = std::function<double(const RunResult&)>;

  double Mean(const Value& value) const {
    double sum = 0;
    for (const RunResult* run : runs) sum += value(*run);
    return sum / count();
  }
  // It needs two runs.
  double Deviation(const Value& value) const {
    const double mean = Mean(value);
    return std::sqrt(count() / (count() - 1) * Mean([&](const RunResult& run) {
                       return std::pow(value(run) - mean, 2);
                     }));
  }
  int64_t Without(bool RunResult::*flag) const {
    return std::ranges::count(runs, false, flag);
  }
  double count() const { return static_cast<double>(runs.size()); }
  const RunKey& key() const { return runs.front()->key; }
  // Only the paper's family has settings.
  std::string setting() const {
    return key().setting == 0 ? "" : absl::StrCat(key().setting);
  }

  std::vector<const RunResult*> runs;
};

// By setting, size, and the algorithm's number and name.
using Cells = std::map<std::tuple<int, int, int, std::string>, Cell>;

std::string Whole(double number) { return Grouped(std::llround(number)); }

void PrintCosts(const Cells& cells, std::ostream& out) {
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
  for (const auto& [place, cell] : cells) {
    const RunKey& key = cell.key();
    const double matchings = cell.Mean(&RunResult::matchings);
    const auto adaptive =
        cells.find({key.setting, key.size,
                    FindAlgorithm("adaptive").value()->number, "adaptive"});
    const int64_t unfinished = cell.Without(&RunResult::certified);
    table.AddRow(
        {cell.setting(), absl::StrCat(key.size), key.algorithm,
         Whole(matchings),
         cell.count() < 2 ? "" : Whole(cell.Deviation(&RunResult::matchings)),
         adaptive != cells.end() && matchings > 0
             ? absl::StrFormat(
                   "%.2f",
                   adaptive->second.Mean(&RunResult::matchings) / matchings)
             : "",
         Whole(cell.Mean(&RunResult::lower_bound)),
         Whole(cell.Mean(&RunResult::batches)),
         Grouped(cell.Without(&RunResult::correct)),
         unfinished > 0 ? Grouped(unfinished) : ""});
  }
  table.Print(out);
}

void PrintMeasures(const Cells& cells, std::ostream& out) {
  TextTable table({{"size", true},
                   {"setting", true},
                   {"algorithm"},
                   {"regret (se)", true},
                   {"unstable rounds (se)", true},
                   {"envy", true},
                   {"matchings", true},
                   {"wrong", true}});
  const auto at_end = [](auto member) -> Cell::Value {
    return [member](const RunResult& run) {
      return static_cast<double>(run.checkpoints.back().*member);
    };
  };
  const auto shown = [](double number) {
    return std::abs(number) >= 100 ? Whole(number)
                                   : absl::StrFormat("%.3g", number);
  };
  for (const auto& [place, cell] : cells) {
    const auto with_error = [&, &cell = cell](const Cell::Value& value) {
      std::string mean = shown(cell.Mean(value));
      if (cell.count() < 2) return mean;
      return absl::StrCat(
          mean, " (", shown(cell.Deviation(value) / std::sqrt(cell.count())),
          ")");
    };
    table.AddRow({absl::StrCat(cell.key().size), cell.setting(),
                  cell.key().algorithm, with_error(at_end(&Measures::regret)),
                  with_error(at_end(&Measures::unstable_rounds)),
                  shown(cell.Mean(at_end(&Measures::envy))),
                  Whole(cell.Mean(&RunResult::matchings)),
                  Grouped(cell.Without(&RunResult::correct))});
  }
  table.Print(out);
}

}  // namespace

void PrintSummary(const RunResults& results, std::ostream& out) {
  Cells cells;
  for (const auto& [key, result] : results) {
    cells[{key.setting, key.size, key.number, key.algorithm}].runs.push_back(
        &result);
  }
  const bool has_horizon = !results.begin()->second.checkpoints.empty();
  (has_horizon ? PrintMeasures : PrintCosts)(cells, out);
}

}  // namespace stablemate
