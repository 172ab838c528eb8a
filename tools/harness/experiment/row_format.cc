#include "tools/harness/experiment/row_format.h"

#include <algorithm>
#include <bit>
#include <cmath>
#include <type_traits>

#include "absl/strings/numbers.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "absl/strings/str_split.h"
#include "engine/algorithm/setting_table.h"
#include "engine/base/mix.h"
#include "engine/base/quote.h"

namespace stablemate {
namespace {

// Calls `visit` with the title of each measure, and a pointer to its member.
void VisitMeasures(const auto& visit) {
  visit("regret", &Measures::regret);
  visit("pessimal_regret", &Measures::pessimal_regret);
  visit("total_regret", &Measures::total_regret);
  visit("unstable_rounds", &Measures::unstable_rounds);
  visit("rounds_not_optimal", &Measures::rounds_not_optimal);
  visit("envy", &Measures::envy);
  visit("share_right", &Measures::share_right);
}

// Ten digits hide the rounding of long sums, and hold any count of rounds.
std::string Digits(auto number) {
  return absl::StrFormat("%.10g", static_cast<double>(number));
}

// Changes with anything that can change a run.
std::string Fingerprint(const Problem& problem) {
  uint64_t hash = static_cast<uint64_t>(problem.kind);
  const auto add = [&hash](auto... numbers) {
    ((hash = Mix(hash + std::bit_cast<uint64_t>(1.0 * numbers))), ...);
  };
  const Market& market = *problem.market;
  for (PairId pair = 0; pair < market.num_pairs(); ++pair) {
    add(market.player_of(pair), market.arm_of(pair), market.arm_rank(pair),
        market.capacity(market.arm_of(pair)), problem.source_pairs[pair]);
  }
  for (const SourceRow& row : problem.table.rows)
    add(row.player, row.arm, row.value, row.arm_value);
  return absl::StrFormat("files-%012x", hash >> 16);
}

}  // namespace

RowFormat::RowFormat(Sweep sweep)
    : sweep_(std::move(sweep)), runs_(RunsOf(sweep_)) {
  if (sweep_.horizon)
    checkpoints_ = CheckpointsUpTo(*sweep_.horizon, sweep_.checkpoints).value();
  if (sweep_.own_problem != nullptr)
    fingerprint_ = Fingerprint(*sweep_.own_problem);
  const RunResult blank{
      .key = runs_.front(),
      .checkpoints = std::vector<Measures>(checkpoints_.size())};
  header_ = absl::StrJoin(CellsOf(blank), ",", [](auto* out, const auto& cell) {
    *out += cell.first;
  });
}

// Only those that were given, so that the files of release 0.1.0 resume.
void RowFormat::AddProblemCells(const RunKey& key, Cells& cells) const {
  const Recipe& recipe = sweep_.recipe;
  const RewardScale& scale = sweep_.scale;
  const auto add = [&](const char* title, std::optional<double> value,
                       std::optional<double> by_default = std::nullopt) {
    if (value != by_default) cells.emplace_back(title, AllDigits(*value));
  };
  if (sweep_.own_problem != nullptr) {
    cells.emplace_back("family", fingerprint_);
    add("arms", sweep_.own_problem->market->num_arms());
  } else if (sweep_.horizon || recipe.arms || recipe.family != kPaperFamily) {
    cells.emplace_back("family", recipe.family);
    add("arms", recipe.arms.value_or(key.size));
  }
  add("capacity", recipe.capacity, 1);
  add("gap", recipe.gap);
  add("worst_mean", recipe.worst_mean);
  add("correlation", recipe.correlation);
  add("noise_sd", scale.noise_sd);
  add("reward_low", scale.low, 0);
  add("reward_high", scale.high, 1);
  add("two_sided", recipe.two_sided, 0);
  add("minimize", scale.minimize, 0);
}

RowFormat::Cells RowFormat::CellsOf(const RunResult& result) const {
  const RunKey& key = result.key;
  Cells cells;
  const auto add = [&cells](std::string title, const auto&... text) {
    cells.emplace_back(std::move(title), absl::StrCat(text...));
  };
  add("size", key.size);
  add("setting", key.setting);
  add("algorithm", key.algorithm);
  add("instance", key.instance);
  add("matchings", result.matchings);
  add("rounds", result.rounds);
  add("rewards", result.rewards);
  add("correct", result.correct);
  add("certified", result.certified);
  add("batches", result.batches);
  add("lower_bound", AllDigits(std::round(result.lower_bound * 100) / 100));
  add("optimal_matching", result.optimal_matching);
  add("orders_to_partner", result.orders_to_partner);
  add("all_orders", result.all_orders);
  add("run_seed", RunSeed(sweep_, key));
  const Settings settings =
      Contender::Parse(key.algorithm, sweep_.study).value().settings;
  for (const SettingInfo& setting : SettingTable()) {
    if (setting.in_sweeps == SettingInfo::InSweeps::kAlways ||
        setting.IsGivenIn(sweep_.study)) {
      add(absl::StrReplaceAll(setting.flag, {{"--", ""}, {"-", "_"}}),
          setting.TextIn(settings));
    }
  }
  AddProblemCells(key, cells);
  if (!sweep_.horizon) return cells;
  add("horizon", *sweep_.horizon);
  VisitMeasures([&](const char* title, auto member) {
    add(title, Digits(result.checkpoints.back().*member));
  });
  add("checkpoints", absl::StrJoin(checkpoints_, " "));
  VisitMeasures([&](const char* title, auto member) {
    add(absl::StrCat(title, "_at"),
        absl::StrJoin(result.checkpoints, " ",
                      [member](std::string* out, const Measures& measures) {
                        *out += Digits(measures.*member);
                      }));
  });
  return cells;
}

std::string RowFormat::RowOf(const RunResult& result) const {
  return absl::StrJoin(CellsOf(result), ",", [](auto* out, const auto& cell) {
    *out += cell.second;
  });
}

absl::Status RowFormat::Compare(const std::string& line,
                                const std::string& ours) const {
  if (line == ours) return absl::OkStatus();
  const std::vector<std::string> names = absl::StrSplit(header_, ',');
  const std::vector<std::string> found = absl::StrSplit(line, ',');
  const std::vector<std::string> wanted = absl::StrSplit(ours, ',');
  for (size_t i = 0; i < std::min(found.size(), wanted.size()); ++i) {
    if (found[i] != wanted[i]) {
      return Invalid(Message("results_cell_differs",
                             "column {column} ({heading}) has {found} where "
                             "this sweep has {wanted}",
                             i + 1, names[i], Name{found[i]}, Name{wanted[i]}));
    }
  }
  return Invalid(Message("results_width_differs",
                         "it has {found} columns where this sweep has {wanted}",
                         found.size(), wanted.size()));
}

absl::StatusOr<RunResult> RowFormat::Parse(const std::string& line) const {
  const std::vector<std::string> cells = absl::StrSplit(line, ',');
  if (cells.size() < 14)
    return Invalid(Message("results_row_too_short", "it has too few columns"));
  ASSIGN_OR_RETURN(const Contender contender, Contender::Parse(cells[2], {}));
  RunResult result{
      .key = {.number = contender.number, .algorithm = contender.name},
      .correct = cells[7] == "1",
      .certified = cells[8] == "1",
      .optimal_matching = cells[11],
      .orders_to_partner = cells[12],
      .all_orders = cells[13],
      .checkpoints = std::vector<Measures>(checkpoints_.size())};
  const bool has_numbers = absl::SimpleAtoi(cells[0], &result.key.size) &&
                           absl::SimpleAtoi(cells[1], &result.key.setting) &&
                           absl::SimpleAtoi(cells[3], &result.key.instance) &&
                           absl::SimpleAtoi(cells[4], &result.matchings) &&
                           absl::SimpleAtoi(cells[5], &result.rounds) &&
                           absl::SimpleAtoi(cells[6], &result.rewards) &&
                           absl::SimpleAtoi(cells[9], &result.batches) &&
                           absl::SimpleAtod(cells[10], &result.lower_bound);
  if (!has_numbers)
    return Invalid(Message("results_number_missing",
                           "a cell that needs a number has none"));
  if (!std::ranges::binary_search(runs_, result.key)) {
    return Invalid(
        Message("results_run_outside_grid",
                "the run of size {size}, setting {setting}, {algorithm}, "
                "instance {instance} is outside this sweep's grid",
                cells[0], cells[1], contender.name, cells[3]));
  }
  if (result.all_orders.empty() == sweep_.anytime) {
    return Invalid(Message("results_anytime_differs",
                           "it was run {with} {option}, unlike this sweep",
                           sweep_.anytime ? "without" : "with",
                           Option{"anytime"}));
  }
  // The curves are the last cells. Compare() finds any that is not as written.
  auto cell = cells.end();
  VisitMeasures([&cell](const char* /*title*/, auto /*member*/) { --cell; });
  VisitMeasures([&]<typename T>(const char* /*title*/, T Measures::*member) {
    std::vector<std::string> texts = absl::StrSplit(*cell++, ' ');
    texts.resize(checkpoints_.size());
    for (size_t i = 0; i < texts.size(); ++i) {
      if (double number = 0;
          absl::SimpleAtod(texts[i], &number) &&
          (std::is_same_v<T, double> || std::abs(number) < 1e18))
        result.checkpoints[i].*member = static_cast<T>(number);
    }
  });
  RETURN_IF_ERROR(Compare(line, RowOf(result)));
  return result;
}

}  // namespace stablemate
