#include "tools/files/sheets/feedback_sheet.h"

#include <algorithm>
#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <tuple>
#include <utility>

#include "absl/strings/ascii.h"
#include "absl/strings/numbers.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "service/api/convert.h"
#include "tools/files/layouts/description.h"
#include "tools/files/sheets/row_key.h"
#include "tools/files/sheets/trial_cells.h"
#include "tools/files/tables/names.h"
#include "tools/files/tables/table_reader.h"

namespace stablemate {
namespace {

// Calls `visit(matching, row)` on each trial, and returns the number of
// matchings, which count from 1.
int64_t ForEachTrial(
    std::span<const v1::Batch> parts,
    const std::function<void(int64_t, const SheetRow&)>& visit) {
  int64_t number = 0;
  for (const v1::Batch& part : parts) {
    for (const v1::Matching& matching : part.matchings()) {
      for (int repeat = 0; repeat < matching.repeats(); ++repeat) {
        ++number;
        for (int i = 0; i < matching.players_size(); ++i)
          visit(number, {part.id(), matching.players(i), matching.arms(i),
                         matching.asked_before(i) + repeat});
      }
    }
  }
  return number;
}

auto TrialOf(const SheetRow& row) {
  return std::tuple(row.batch, row.player, row.arm, row.trial);
}

absl::StatusOr<Table> OpenSheet(const std::string& path,
                                const SheetOptions& options,
                                std::vector<Message>& warnings) {
  constexpr std::string_view kColumns[] = {"study",  "batch",     "matching",
                                           "player", "arm",       "trial",
                                           "reward", "arm_reward"};
  ASSIGN_OR_RETURN(TextFile file,
                   TextFile::Open(path, warnings, options.uploads));
  return Table::Open(std::move(file), options.sheet, kColumns);
}

// The players or the arms of a sheet.
struct NameColumn {
  NameLookup names;
  int column = 0;
  std::set<int32_t> spelled_out;  // In the rows without a key.
};

class SheetReader {
 public:
  SheetReader(TableReader& table, const v1::Description& study,
              const Settings& settings, const SheetOptions& options)
      : table_(table),
        study_(study.study()),
        settings_(settings),
        options_(options),
        players_{{"player", {study.players().begin(), study.players().end()}}},
        arms_{{"arm", {study.arms().begin(), study.arms().end()}}} {}

  absl::StatusOr<Sheet> Read(Remarks& remarks) {
    std::vector<std::string> needed = {"batch", "player", "arm", "trial",
                                       "reward"};
    if (settings_.two_sided) needed.emplace_back("arm_reward");
    absl::StatusOr<std::vector<int>> used = table_.RequireColumns(needed);
    if (!used.ok())
      return Invalid(
          MessageOf(used.status())
              .WithRemedy(
                  table_.FindColumn("batch")
                      ? Phrase()
                      : Phrase("rewards that no sheet asked for go to {option}",
                               Option{"study observe"})));
    std::tie(batch_, players_.column, arms_.column, trial_, reward_) =
        std::tie((*used)[0], (*used)[1], (*used)[2], (*used)[3], (*used)[4]);
    arm_reward_ = used->back();
    for (auto [name, column] :
         {std::pair("study", &id_), std::pair("key", &key_),
          std::pair("matching", &matching_)})
      used->push_back(*column = table_.FindColumn(name).value_or(kNoColumn));
    sheet_.name = table_.place().file;
    table_.SetScale(settings_.scale);
    RETURN_IF_ERROR(table_.ForEachRow([this] { return ReadRow(); }));
    RETURN_IF_ERROR(CheckShortenedNames());
    RETURN_IF_ERROR(SortAndCompare());
    const int64_t missing =
        std::ranges::count(sheet_.rows, true, &SheetRow::missing);
    remarks.readings.push_back({Summary(
        table_, "a sheet of trials", {}, *used,
        absl::StrCat(Counted(std::ssize(sheet_.rows) - missing, "reward"), ", ",
                     missing, " missing, ", sheet_.blank_rows, " empty"))});
    sheet_.has_other_content =
        id_ == kNoColumn || !table_.table().other_sheets.empty() ||
        table_.header().filled() > std::ranges::count_if(*used, [](int column) {
          return column != kNoColumn;
        });
    WarnOfOtherSheets(table_);
    Warn();
    return std::move(sheet_);
  }

 private:
  void Warn() const {
    const Place place{sheet_.name};
    if (history_rows_ > 0) {
      table_.Warn(place
                      .Say("history_rows_skipped",
                           "skipped {count} without a batch, which an export "
                           "has for its history",
                           Counted(history_rows_, "row"))
                      .WithRemedy("to correct those, fix their own file and "
                                  "give it to {option}",
                                  Option{"study observe"}));
    }
    if (key_ == kNoColumn && id_ != kNoColumn && !sheet_.rows.empty())
      table_.Warn(
          place.Say("sheet_without_keys",
                    "it has no column \"key\", so nothing shows that it is not "
                    "the sheet of an earlier, deleted study {study}",
                    Name(study_.id())));
    if (na_rows_ > 0) {
      table_.Warn(
          place
              .Say("na_as_missing",
                   "NA counts as missing, in {count}. R writes it for every "
                   "empty cell",
                   Counted(na_rows_, "row"))
              .WithRemedy("if those rewards may still come, give {option}",
                          Option{"na_is_empty"})
              .WithRemedy(
                  "to replace any that were taken as missing, use {option}",
                  Option{"correct"}));
    }
  }

  absl::StatusOr<double> Reward(int column) {
    if (!table_.IsEmpty(column) && !LooksNumeric(table_.Text(column))) {
      return table_.place().Error(
          Message("reward_not_a_number", "the reward {cell} is not a number",
                  Name(table_.Text(column)))
              .WithRemedy("write \"missing\" if there will be none, or leave "
                          "it empty for later"));
    }
    ASSIGN_OR_RETURN(const double reward, table_.Number(column));
    if (const absl::Status allowed = settings_.scale.Check(reward);
        !allowed.ok()) {
      return table_.place().Error(MessageOf(allowed).WithRemedy(
          settings_.scale.bounded()
              ? Phrase("if the range is wrong, create a new study with "
                       "{range}, and give it this sheet as {history}",
                       Option{"reward_range"}, Option{"history"})
              : Phrase()));
    }
    return reward;
  }

  bool IsOpen(int column) const {
    return table_.IsEmpty(column) ||
           (options_.na_is_empty && table_.Text(column) == "NA");
  }

  absl::Status ReadRow() {
    // A script that knows no key puts the reward right after the trial.
    const std::string key =
        absl::AsciiStrToLower(std::string(table_.Text(key_)));
    const bool shifted = key_ + 1 == reward_ && key_ == trial_ + 1 &&
                         table_.IsEmpty(arm_reward_) && !key.empty() &&
                         !PairOfKey(key);
    const int reward = reward_ - (shifted ? 1 : 0);
    const int arm_reward = arm_reward_ - (shifted ? 1 : 0);
    const bool keyed = PairOfKey(key).has_value();
    for (NameColumn* side : {&players_, &arms_}) {
      const std::optional<int32_t> index =
          keyed ? std::nullopt : side->names.Find(table_.Text(side->column));
      if (index && side->names.name(*index) == table_.Text(side->column))
        side->spelled_out.insert(*index);
    }
    if (IsOpen(reward) && IsOpen(arm_reward)) {
      // Without a player it is a note or a total, and no trial.
      if (!table_.IsEmpty(players_.column)) ++sheet_.blank_rows;
      return absl::OkStatus();
    }
    if (IsOpen(batch_) && IsOpen(trial_) && id_ == kNoColumn) {
      ++history_rows_;
      return absl::OkStatus();
    }
    SheetRow& row =
        sheet_.rows.emplace_back(SheetRow{.line = table_.place().line});
    RETURN_IF_ERROR(ReadTrial(keyed ? key : "", row));
    row.missing = SaysMissing(table_.Text(reward)) ||
                  SaysMissing(table_.Text(arm_reward));
    if (row.missing) {
      na_rows_ += table_.Text(reward) == "NA" ? 1 : 0;
      if (ParseNumber(table_.Text(reward)) ||
          ParseNumber(table_.Text(arm_reward)))
        table_.Warn(
            table_.place().Say("one_side_missing",
                               "one side's reward is missing, so the whole "
                               "trial counts as missing"));
      return absl::OkStatus();
    }
    ASSIGN_OR_RETURN(row.reward, Reward(reward));
    ASSIGN_OR_RETURN(row.arm_reward,
                     settings_.two_sided ? Reward(arm_reward) : 0.0);
    return absl::OkStatus();
  }

  absl::Status ReadTrial(const std::string& key, SheetRow& row) {
    const bool keyed = !key.empty();
    const Place place = table_.place();
    const std::string_view study = table_.Text(id_);
    if (id_ != kNoColumn && !(keyed ? own_id_.CouldHaveBecome(0, study)
                                    : own_id_.Find(study).has_value()))
      return place.Error("row_of_other_study",
                         "this row is for study {other_study}, not {study}",
                         Name(study), Name(study_.id()));
    ASSIGN_OR_RETURN(row.batch, table_.Integer(batch_));
    ASSIGN_OR_RETURN(row.trial, table_.Integer(trial_));
    if (!keyed) {
      ASSIGN_OR_RETURN(row.player,
                       players_.names.Find(table_, players_.column));
      ASSIGN_OR_RETURN(row.arm, arms_.names.Find(table_, arms_.column));
      if (int64_t number = 0;
          !players_.names.NamesShortenedTo(row.player).empty() ||
          !arms_.names.NamesShortenedTo(row.arm).empty())
        doubtful_.emplace_back(
            absl::SimpleAtoi(std::string(table_.Text(matching_)), &number)
                ? number
                : 0,
            row);
      return absl::OkStatus();
    }
    std::tie(row.player, row.arm) = *PairOfKey(key);
    if (key != RowKey(study_, row.batch, row.player, row.arm, row.trial) ||
        row.player >= players_.names.size() || row.arm >= arms_.names.size()) {
      return place.Error(
          "wrong_row_key",
          "the key {key} is not this study's for batch {batch} and trial "
          "{trial}: the sheet is of an earlier study with the same id, or one "
          "of those three cells was changed",
          Name(key), row.batch, row.trial);
    }
    for (const auto& [side, index] :
         {std::pair(&players_, row.player), std::pair(&arms_, row.arm)}) {
      const std::string_view cell = table_.Text(side->column);
      if (side->names.CouldHaveBecome(index, cell)) continue;
      return place.Error(WithHowToSwap(Message(
          "row_name_changed", "this row was asked of {side} {name}, not {cell}",
          side->names.kind(), Name(side->names.name(index)), Name(cell))));
    }
    return absl::OkStatus();
  }

  // A row for 2.1 may have been one for 2.10. It is not if the sheet still has
  // that name elsewhere, if no such trial of 2.10 is open, or if the row's
  // matching was asked just so.
  absl::Status CheckShortenedNames() const {
    std::optional<std::map<decltype(TrialOf({})), int64_t>>
        open;  // With its matching.
    for (const auto& [matching, row] : doubtful_) {
      for (const auto& [side, index] :
           {std::pair(&players_, row.player), std::pair(&arms_, row.arm)}) {
        for (const int32_t twin : side->names.NamesShortenedTo(index)) {
          if (side->spelled_out.contains(twin) ||
              (id_ == kNoColumn && matching_ == kNoColumn))
            continue;
          if (!open) {
            ASSIGN_OR_RETURN(const std::vector<v1::Batch> parts,
                             options_.ask());
            open.emplace();
            ForEachTrial(parts, [&](int64_t number, const SheetRow& trial) {
              open->emplace(TrialOf(trial), number);
            });
          }
          SheetRow other = row;
          (side == &players_ ? other.player : other.arm) = twin;
          const auto asked = open->find(TrialOf(row));
          if (!open->contains(TrialOf(other)) ||
              (asked != open->end() && asked->second == matching))
            continue;
          return table_.place(row.line).Error(
              Message(
                  "ambiguous_name",
                  "{side} {name} may be {other_name} as a spreadsheet saves it",
                  side->names.kind(), Name(side->names.name(index)),
                  Name(side->names.name(twin)))
                  .WithRemedy("use {option} again, for a sheet whose keys tell "
                              "them apart",
                              Option{"study ask"}));
        }
      }
    }
    return absl::OkStatus();
  }

  absl::Status SortAndCompare() {
    const auto answer = [](const SheetRow& row) {
      return std::tuple(row.missing, row.reward, row.arm_reward);
    };
    std::ranges::stable_sort(sheet_.rows, {}, TrialOf);
    const auto clash = std::ranges::adjacent_find(
        sheet_.rows, [&](const SheetRow& a, const SheetRow& b) {
          return TrialOf(a) == TrialOf(b) && answer(a) != answer(b);
        });
    if (clash == sheet_.rows.end()) return absl::OkStatus();
    return table_.place(clash[1].line)
        .Error(WithHowToSwap(
            Message("conflicting_rows",
                    "line {other_line} has another reward for the same trial",
                    clash->line)));
  }

  static Message WithHowToSwap(const Message& message) {
    return message
        .WithRemedy(
            "if another trial took place, answer the asked one as missing")
        .WithRemedy("give the other trial's reward to {option}",
                    Option{"study observe"});
  }

  TableReader& table_;
  const v1::Study& study_;
  const Settings& settings_;
  const SheetOptions& options_;
  NameColumn players_;
  NameColumn arms_;
  const NameLookup own_id_{"study", {study_.id()}};
  int id_ = kNoColumn;
  int key_ = kNoColumn;
  int matching_ = kNoColumn;
  int batch_ = 0;
  int trial_ = 0;
  int reward_ = 0;
  int arm_reward_ = 0;  // The same as `reward_` unless the study is two-sided.
  int64_t history_rows_ = 0;
  int64_t na_rows_ = 0;
  // Rows without a key whose names may have been shortened, each with its
  // matching's number.
  std::vector<std::pair<int64_t, SheetRow>> doubtful_;
  Sheet sheet_;
};

}  // namespace

int64_t WriteSheet(const v1::Description& study,
                   std::span<const v1::Batch> parts, TableWriter& table) {
  std::vector<const char*> titles = {"study", "batch", "matching", "player",
                                     "arm",   "trial", "key",      "reward"};
  const int first_reward = static_cast<int>(titles.size()) - 1;
  if (study.study().settings().two_sided()) titles.push_back("arm_reward");
  for (const char* title : titles) table.Text(title);
  table.EndRow();
  const RewardScale scale =
      FromProto(study.study().settings())
          .value_or(Settings{.scale = {.noise_sd_auto = true}})
          .scale;
  for (int i = first_reward; i < std::ssize(titles); ++i)
    table.CheckRewards(i, scale.least(), scale.most());
  return ForEachTrial(parts, [&](int64_t matching, const SheetRow& row) {
    table.Text(study.study().id()).Integer(row.batch).Integer(matching);
    table.Text(study.players().at(row.player))
        .Text(study.arms().at(row.arm))
        .Integer(row.trial);
    table.Text(
        RowKey(study.study(), row.batch, row.player, row.arm, row.trial));
    for (int i = first_reward; i < std::ssize(titles); ++i) table.Empty();
    table.EndRow();
  });
}

absl::StatusOr<Sheet> ReadSheet(const std::string& path,
                                const v1::Description& study,
                                const SheetOptions& options, Remarks& remarks) {
  ASSIGN_OR_RETURN(const Settings settings,
                   FromProto(study.study().settings()));
  ASSIGN_OR_RETURN(Table table, OpenSheet(path, options, remarks.warnings));
  TableReader reader(table, remarks.warnings);
  return SheetReader(reader, study, settings, options).Read(remarks);
}

absl::Status CheckNotASheet(const std::string& path) {
  if (std::error_code error; !std::filesystem::is_regular_file(path, error))
    return absl::OkStatus();
  std::vector<Message> unused;
  absl::StatusOr<Table> table = OpenSheet(path, {}, unused);
  if (!table.ok() || !TableReader(*table, unused)
                          .RequireColumns({"study", "trial", "reward"})
                          .ok())
    return absl::OkStatus();
  return Invalid(
      Message("would_overwrite_sheet",
              "{option} would overwrite {path}, which is a sheet of trials",
              Option{"out"}, path)
          .WithRemedy("choose another name"));
}

v1::Report ToReport(std::span<const SheetRow> rows, bool two_sided) {
  v1::Report report;
  for (const SheetRow& row : rows) {
    AddToReport({row.batch, row.player, row.arm, row.trial, row.reward,
                 row.arm_reward, row.missing},
                two_sided, report);
  }
  return report;
}

}  // namespace stablemate
