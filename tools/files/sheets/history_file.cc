#include "tools/files/sheets/history_file.h"

#include <algorithm>
#include <array>
#include <filesystem>
#include <optional>
#include <set>
#include <utility>

#include "absl/strings/numbers.h"
#include "absl/strings/str_join.h"
#include "engine/base/quote.h"
#include "service/api/history.h"
#include "tools/files/layouts/description.h"
#include "tools/files/sheets/trial_cells.h"

namespace stablemate {
namespace {

class HistoryReader {
 public:
  HistoryReader(TableReader& table, const Layout& layout,
                const NameLookup& players, const NameLookup& arms,
                const Settings& settings, bool skip_unknown)
      : table_(table),
        players_(players),
        arms_(arms),
        settings_(settings),
        skip_unknown_(skip_unknown),
        player_(layout.player),
        arm_(layout.arm),
        reward_(layout.value),
        arm_reward_(settings.two_sided ? layout.arm_value : layout.value) {}

  absl::StatusOr<HistoryFile> Read(Remarks& remarks) && {
    table_.SetScale(settings_.scale);
    batch_ = table_.FindColumn("batch");
    trial_ = table_.FindColumn("trial");
    study_ = table_.FindColumn("study");
    replayed_ = table_.FindColumn("replayed");
    RETURN_IF_ERROR(table_.ForEachRow([this] { return ReadRow(); }));
    read_.file = table_.place().file;
    if (blank_ > 0)
      table_.Warn(Place{read_.file}.Say("rows_without_reward",
                                        "skipped {count} without a reward",
                                        Counted(blank_, "row")));
    if (unknown_ > 0) {
      table_.Warn(Place{read_.file}.Say(
          "unknown_names_left_out",
          "skipped {count} of unknown players or arms, among them {examples}",
          Counted(unknown_, "row"), absl::StrJoin(unknown_names_, ", ")));
    }
    if (rewards_ == 0)
      return table_.place().Error("no_rows", "no reward follows the header");
    Describe(remarks);
    return std::move(read_);
  }

 private:
  void Describe(Remarks& remarks) const {
    std::set<int32_t> players;
    std::set<int32_t> arms;
    for (const auto& [pair, entry] : entries_) {
      players.insert(pair.first);
      arms.insert(pair.second);
    }
    remarks.readings.push_back({Summary(
        table_,
        absl::StrCat("a log, ", settings_.scale.minimize ? "lower" : "higher",
                     " is better"),
        {"players from " + table_.ColumnName(player_) + ", arms from " +
         table_.ColumnName(arm_) + ", rewards from " +
         table_.ColumnName(reward_)},
        {player_, arm_, reward_, arm_reward_, batch_.value_or(kNoColumn),
         trial_.value_or(kNoColumn)},
        absl::StrCat(Counted(std::ssize(players), "player"), ", ",
                     Counted(std::ssize(arms), "arm"), ", ",
                     Counted(rewards_, "reward")))});
    WarnOfOtherSheets(table_);
  }

  absl::StatusOr<double> Reward(int column) {
    ASSIGN_OR_RETURN(const double reward, table_.Number(column));
    if (const absl::Status allowed = settings_.scale.Check(reward);
        !allowed.ok()) {
      return table_.place().Error(MessageOf(allowed).WithRemedy(
          settings_.scale.bounded()
              ? Phrase("a study gets its range from {option}",
                       Option{"reward_range"})
              : Phrase()));
    }
    return reward;
  }

  // 0 for anything but a whole number: a log's own columns may have these
  // names.
  int64_t Count(std::optional<int> column) const {
    int64_t count = 0;
    return absl::SimpleAtoi(std::string(table_.Text(column.value_or(0))),
                            &count)
               ? count
               : 0;
  }

  bool SkipsUnknown(const NameLookup& names, int column) {
    if (!skip_unknown_ || names.Find(table_.Text(column))) return false;
    constexpr size_t kMostNamed = 10;
    ++unknown_;
    if (unknown_names_.size() < kMostNamed)
      unknown_names_.insert(Quote(table_.Text(column)) +
                            names.NearMiss(table_.Text(column)));
    return true;
  }

  absl::Status ReadRow() {
    if ((table_.IsEmpty(reward_) && table_.IsEmpty(arm_reward_)) ||
        std::ranges::any_of(
            std::array{table_.Text(reward_), table_.Text(arm_reward_)},
            [](std::string_view cell) {
              return SaysMissing(cell) || IsBlankWord(cell);
            })) {
      ++blank_;
      return absl::OkStatus();
    }
    if (SkipsUnknown(players_, player_) || SkipsUnknown(arms_, arm_))
      return absl::OkStatus();
    const absl::StatusOr<int32_t> player = players_.Find(table_, player_);
    const absl::StatusOr<int32_t> arm = arms_.Find(table_, arm_);
    if (!player.ok() || !arm.ok()) {
      return Invalid(MessageOf((player.ok() ? arm : player).status())
                         .WithRemedy("{option} leaves such rows out",
                                     Option{"skip_unknown"}));
    }
    if (study_ && trial_) read_.sheet_of = table_.Text(*study_);
    if (replayed_ && Count(replayed_) != 0) read_.history.set_replayed(true);
    if (++rewards_ > kMaxHistoryRewards)
      return table_.place().OverLimit(kMaxHistoryRewards, "rows");
    v1::PairRewards*& entry = entries_[{*player, *arm}];
    if (entry == nullptr) {
      entry = read_.history.add_pairs();
      entry->set_player(players_.name(*player));
      entry->set_arm(arms_.name(*arm));
      read_.first_lines.push_back(table_.place().line);
    }
    ASSIGN_OR_RETURN(const double reward, Reward(reward_));
    entry->add_rewards(reward);
    if (settings_.two_sided) {
      ASSIGN_OR_RETURN(const double arm_reward, Reward(arm_reward_));
      entry->add_arm_rewards(arm_reward);
    }
    if (batch_ && trial_) {
      entry->add_batch_ids(Count(batch_));
      entry->add_trials(Count(trial_));
    }
    return absl::OkStatus();
  }

  TableReader& table_;
  const NameLookup& players_;
  const NameLookup& arms_;
  const Settings& settings_;
  bool skip_unknown_;
  int player_;
  int arm_;
  int reward_;
  int arm_reward_;  // The same as `reward_` unless the study is two-sided.
  std::optional<int> batch_;
  std::optional<int> trial_;
  std::optional<int> study_;
  std::optional<int> replayed_;
  HistoryFile read_;
  absl::flat_hash_map<std::pair<int32_t, int32_t>, v1::PairRewards*> entries_;
  int64_t rewards_ = 0;
  int64_t blank_ = 0;
  int64_t unknown_ = 0;
  std::set<std::string>
      unknown_names_;  // The first few, each with any near miss.
};

}  // namespace

absl::Status HistoryFile::Locate(const absl::Status& status) const {
  if (!absl::IsInvalidArgument(status)) return status;
  const Message message = MessageOf(status);
  const Name* player = message.text.Find<Name>("player");
  const Name* arm = message.text.Find<Name>("arm");
  if (player == nullptr || arm == nullptr) return status;
  for (int i = 0; i < history.pairs_size(); ++i) {
    const v1::PairRewards& entry = history.pairs(i);
    if (entry.player() == player->text && entry.arm() == arm->text)
      return Place{file, first_lines[i]}.Error(message);
  }
  return status;
}

absl::StatusOr<HistoryFile> ReadHistory(const HistorySource& source,
                                        std::vector<std::string> players,
                                        std::vector<std::string> arms,
                                        const Settings& settings,
                                        InputFiles files, Remarks& remarks) {
  files.known = {players, arms, /*whole=*/false};
  files.two_sided = settings.two_sided;
  ASSIGN_OR_RETURN(
      LayoutSearch search,
      FindLayoutOf(source.path, "history", Role::kLog, files, remarks));
  TableReader table(search.table, search.layout.start, remarks.warnings);
  ASSIGN_OR_RETURN(
      HistoryFile read,
      HistoryReader(table, search.layout, {"player", std::move(players)},
                    {"arm", std::move(arms)}, settings, source.skip_unknown)
          .Read(remarks));
  const std::string chosen =
      source.name.empty() && source.path != "-"
          ? std::filesystem::path(source.path).filename().string()
          : source.name;
  read.history.set_name(IsUtf8(chosen) ? chosen : Printable(chosen));
  return read;
}

}  // namespace stablemate
