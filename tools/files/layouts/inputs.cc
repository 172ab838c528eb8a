#include "tools/files/layouts/inputs.h"

#include <algorithm>
#include <functional>
#include <string_view>
#include <utility>

#include "absl/strings/str_join.h"
#include "engine/base/positions.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "tools/files/layouts/capacities_file.h"
#include "tools/files/layouts/json_market.h"
#include "tools/files/layouts/layout_choice.h"
#include "tools/files/layouts/market_file.h"
#include "tools/files/layouts/prior_file.h"
#include "tools/files/layouts/shared_pairs.h"
#include "tools/files/layouts/source_file.h"
#include "tools/files/tables/names.h"

namespace stablemate {
namespace {

absl::Status CheckChoice(const InputFiles& files) {
  if (!files.means.empty() + !files.replay.empty() + !files.choices.empty() > 1)
    return Invalid(Message(
        "several_sources", "give only one of {means}, {choices} and {replay}",
        Option{"means"}, Option{"choices"}, Option{"replay"}));
  const std::string_view paths[] = {files.market, files.capacities,
                                    files.source(), files.prior};
  if (std::ranges::count(paths, "-") > 1)
    return Invalid(Message("standard_input_twice",
                           "only one file can be \"-\", standard input"));
  return absl::OkStatus();
}

absl::StatusOr<LayoutSearch> StartLayoutSearch(TextFile file,
                                               const std::string& role_name,
                                               Role role,
                                               const InputFiles& files) {
  ASSIGN_OR_RETURN(ReadingHints hints, files.reading.For(role_name));
  const PairRules rules{
      .role = role,
      .two_sided = files.two_sided && role != Role::kPrior,
      .scale = role == Role::kMarket ? std::nullopt : files.scale,
      .needs_seats = role == Role::kMarket && files.capacities.empty()};
  return LayoutSearch::Open(std::move(file), rules, std::move(hints));
}

// Empty if `path` is.
absl::StatusOr<std::optional<LayoutSearch>> OpenIfGiven(
    const std::string& path, const std::string& role_name, Role role,
    const InputFiles& files, Remarks& remarks) {
  if (path.empty()) return std::nullopt;
  ASSIGN_OR_RETURN(TextFile file,
                   TextFile::Open(path, remarks.warnings, files.uploads));
  return StartLayoutSearch(std::move(file), role_name, role, files);
}

std::pair<std::string, Role> SourceKind(const InputFiles& files) {
  if (!files.means.empty()) return {"means", Role::kMeans};
  if (!files.choices.empty()) return {"choices", Role::kChoices};
  return {"replay", Role::kLog};
}

// A layout is likelier if the capacities file names its arms.
void WeighByCapacities(const Table& capacities, LayoutSearch& market) {
  for (Candidate& candidate : market.candidates) {
    const auto names_an_arm = [&](const Row& row) {
      return candidate.names.arms.contains(NameKey(row[0])) ||
             (!ParseNumber(row[1]) &&
              candidate.names.arms.contains(NameKey(row[1])));
    };
    const auto rows = static_cast<double>(
        std::ranges::count_if(capacities.sample, names_an_arm));
    if (candidate.names.whole)
      candidate.support =
          3 * rows / static_cast<double>(capacities.sample.size());
  }
}

// Seats may stand in the players' file too; the market's own prevail.
void TakeSeats(const PairFile& source, MarketDraft& draft) {
  for (int i = 0; i < std::ssize(source.capacities); ++i) {
    const std::optional<ArmId> arm = draft.arms.Find(source.arms.names()[i]);
    if (arm && !draft.capacities[*arm])
      draft.capacities[*arm] = source.capacities[i];
  }
}

absl::Status SortPlayers(MarketDraft& draft) {
  std::vector<std::string> names = draft.players.names();
  std::ranges::sort(names, NaturalLess);
  NameIndex sorted(Side::kPlayers);
  std::vector<PlayerId> new_id(names.size());
  for (const std::string& name : names) {
    ASSIGN_OR_RETURN(new_id[*draft.players.Find(name)],
                     sorted.Add(name, {draft.file}));
  }
  for (std::vector<PlayerId>& ranking : draft.rankings) {
    for (PlayerId& player : ranking) player = new_id[player];
  }
  draft.players = std::move(sorted);
  return absl::OkStatus();
}

// Needed only without a source. With one, a typo shows up as dropped pairs.
void WarnOfLookAlikes(const MarketDraft& draft,
                      std::vector<Message>& warnings) {
  for (const NameIndex* names : {&draft.players, &draft.arms}) {
    if (const auto alike = FindLookAlikes(names->names())) {
      warnings.push_back(Place{draft.file}.Say(
          "similar_names",
          "{first} and {second} look alike, but are read as different names",
          names->Describe(alike->first), names->Describe(alike->second)));
    }
  }
}

void WarnOfMissingCapacities(const MarketDraft& draft,
                             std::vector<Message>& warnings) {
  int missing = 0;
  std::vector<std::string> examples;
  for (ArmId arm = 0; arm < draft.arms.size(); ++arm) {
    if (draft.capacities[arm] || draft.rankings[arm].empty()) continue;
    if (++missing <= 3) examples.push_back(Quote(draft.arms.names()[arm]));
  }
  if (missing == 0) return;
  warnings.push_back(
      Message("missing_capacities",
              "no capacity is given for {count} ({examples}); using 1",
              Counted(missing, "arm"),
              absl::StrJoin(examples, ", ") + (missing > 3 ? ", ..." : "")));
}

absl::StatusOr<Market> CreateMarket(MarketDraft draft) {
  MarketSpec spec{.players = draft.players.names()};
  for (ArmId arm = 0; arm < draft.arms.size(); ++arm) {
    spec.arms.push_back({draft.arms.names()[arm],
                         draft.capacities[arm].value_or(1),
                         std::move(draft.rankings[arm])});
  }
  absl::StatusOr<Market> market = Market::Create(std::move(spec));
  RETURN_IF_ERROR(Place{draft.file}.Locate(market.status()));
  return market;
}

// Calls `visit` on the source's allowed pairs, in file order.
void ForEachAllowedRow(
    const Inputs& inputs,
    const std::function<void(PairId, const SourceRow&)>& visit) {
  const Market& market = *inputs.market;
  const auto players = Positions(inputs.source.players, market.player_names());
  const auto arms = Positions(inputs.source.arms, market.arm_names());
  for (const SourceRow& row : inputs.source.rows) {
    const PairId pair = market.FindPair(players[row.player], arms[row.arm]);
    if (pair != kNoPair) visit(pair, row);
  }
}

void FillMeans(Inputs& inputs) {
  const bool has_arm_means = inputs.source.has_arm_values;
  inputs.means.resize(inputs.market->num_pairs());
  if (has_arm_means) inputs.arm_means.resize(inputs.means.size());
  ForEachAllowedRow(inputs, [&](PairId pair, const SourceRow& row) {
    inputs.means[pair] = row.value;
    if (has_arm_means) inputs.arm_means[pair] = row.arm_value;
  });
}

class Loader {
 public:
  Loader(const InputFiles& files, Remarks& remarks)
      : files_(files), remarks_(remarks), warnings_(remarks.warnings) {}

  absl::StatusOr<Inputs> Load() && {
    RETURN_IF_ERROR(OpenFiles());
    RETURN_IF_ERROR(ChooseFirstLayouts());
    RETURN_IF_ERROR(ReadMarketAndSource());
    if (capacities_)
      RETURN_IF_ERROR(
          ReadCapacities(*capacities_, capacity_hints_, draft_, remarks_));
    if (capacities_ || draft_.has_capacity_column)
      WarnOfMissingCapacities(draft_, warnings_);
    ASSIGN_OR_RETURN(Market market, CreateMarket(std::move(draft_)));
    if (prior_) {
      ASSIGN_OR_RETURN(market, AddPrior(market));
    }
    RETURN_IF_ERROR(remarks_.SettleDoubts());
    inputs_.market = std::make_shared<const Market>(std::move(market));
    if (source_ && files_.replay.empty()) FillMeans(inputs_);
    return std::move(inputs_);
  }

 private:
  absl::Status OpenFiles() {
    if (!files_.market.empty()) {
      ASSIGN_OR_RETURN(TextFile file, TextFile::Open(files_.market, warnings_,
                                                     files_.uploads));
      if (LooksLikeMarketMessage(file.text())) {
        ASSIGN_OR_RETURN(draft_, ReadJsonMarket(file, remarks_));
      } else {
        ASSIGN_OR_RETURN(market_, StartLayoutSearch(std::move(file), "market",
                                                    Role::kMarket, files_));
      }
    }
    const auto [role_name, role] = SourceKind(files_);
    ASSIGN_OR_RETURN(source_, OpenIfGiven(files_.source(), role_name, role,
                                          files_, remarks_));
    ASSIGN_OR_RETURN(prior_, OpenIfGiven(files_.prior, "prior", Role::kPrior,
                                         files_, remarks_));
    if (!files_.capacities.empty()) {
      ASSIGN_OR_RETURN(capacity_hints_, files_.reading.For("capacities"));
      ASSIGN_OR_RETURN(
          TextFile file,
          TextFile::Open(files_.capacities, warnings_, files_.uploads));
      ASSIGN_OR_RETURN(capacities_,
                       OpenCapacities(std::move(file), capacity_hints_));
    }
    return absl::OkStatus();
  }

  // The market's, together with that of the file that is its best evidence.
  absl::Status ChooseFirstLayouts() {
    if (!market_)
      return source_ ? ChooseLayout(
                           *source_,
                           {draft_.players.names(), draft_.arms.names(), true},
                           remarks_)
                     : absl::OkStatus();
    if (capacities_) WeighByCapacities(*capacities_, *market_);
    if (!source_ && !prior_)
      return ChooseLayout(*market_, files_.known, remarks_);
    LayoutSearch& other = source_ ? *source_ : *prior_;
    const Table& table = market_->table;
    if (other.table.name == table.name && other.table.sheet == table.sheet &&
        !(table.other_sheets.empty() && other.table.other_sheets.empty())) {
      return Place{table.name}.Error(
          "workbook_given_twice",
          "it is given twice, so say which sheet is which: {market_option} "
          "{other_option}; it has {sheet}, {other_sheets}",
          Option{"sheet", "NAME", "market"},
          other.hints.Suggest("sheet", "NAME"), Name(table.sheet),
          ListOfNames(table.other_sheets.empty() ? other.table.other_sheets
                                                 : table.other_sheets));
    }
    RETURN_IF_ERROR(ChooseLayouts(*market_, &other, remarks_));
    if (market_->layout.names_other_side && other.layout.names_other_side) {
      const Layout& layout = market_->layout;
      const std::string column = absl::StrCat(
          SideWord(layout.RowSide(Role::kMarket)), "=", layout.name + 1);
      remarks_.doubts.push_back(Message(
          "files_may_be_swapped",
          "the headings of {market_file} and {other_file} may call the sides "
          "by other words ({option}), or the two files are swapped",
          table.name, other.table.name, Option{"columns", column, "market"}));
    }
    return absl::OkStatus();
  }

  absl::Status ReadMarketAndSource() {
    constexpr size_t kMostPairsByHand = 20'000;
    std::optional<PairFile> both_matrices;
    if (market_) {
      ASSIGN_OR_RETURN(PairFile pairs, market_->Read(remarks_));
      if (source_ && source_->layout.is_matrix() &&
          market_->layout.is_matrix() && pairs.rows.size() < kMostPairsByHand)
        both_matrices = pairs;
      draft_ = RankPlayers(std::move(pairs), files_.two_sided, warnings_);
      draft_.players_in_order = market_->layout.is_matrix();
    }
    if (!files_.market.empty() && draft_.num_pairs() == 0)
      return Place{draft_.file}.Error(
          "empty_market", "the market is empty: no arm lists a player");
    if (!draft_.players_in_order) RETURN_IF_ERROR(SortPlayers(draft_));
    if (!source_) {
      WarnOfLookAlikes(draft_, warnings_);
      return absl::OkStatus();
    }
    source_->rules.expected_rows = draft_.num_pairs();
    ASSIGN_OR_RETURN(PairFile pairs, source_->Read(remarks_));
    if (both_matrices) WarnOfSharedColumn(*both_matrices, pairs, warnings_);
    const PairFile seats{.arms = pairs.arms, .capacities = pairs.capacities};
    ASSIGN_OR_RETURN(SourceFile source,
                     ToSource(std::move(pairs), source_->rules,
                              files_.scale && !files_.keep_ranks, remarks_));
    RETURN_IF_ERROR(KeepSharedPairs(draft_, source, warnings_));
    TakeSeats(seats, draft_);
    inputs_.source = std::move(source.table);
    inputs_.means_are_ranks = source.has_ranks;
    return absl::OkStatus();
  }

  absl::StatusOr<Market> AddPrior(const Market& market) {
    if (source_ || !market_)
      RETURN_IF_ERROR(ChooseLayout(
          *prior_, {market.player_names(), market.arm_names(), true},
          remarks_));
    ASSIGN_OR_RETURN(PairFile pairs, prior_->Read(remarks_));
    ASSIGN_OR_RETURN(const SourceFile prior,
                     ToSource(std::move(pairs), prior_->rules,
                              /*simulated=*/false, remarks_));
    return WithPrior(market, prior, files_.two_sided, warnings_);
  }

  const InputFiles& files_;
  Remarks& remarks_;
  std::vector<Message>& warnings_;
  std::optional<LayoutSearch>
      market_;  // Empty for a Market message, which is read at once.
  std::optional<LayoutSearch> source_;
  std::optional<LayoutSearch> prior_;
  std::optional<Table> capacities_;
  ReadingHints capacity_hints_;
  MarketDraft draft_;
  Inputs inputs_;
};

}  // namespace

absl::StatusOr<Inputs> LoadInputs(const InputFiles& files, Remarks& remarks) {
  RETURN_IF_ERROR(CheckChoice(files));
  if (files.market.empty() && (!files.two_sided || files.source().empty()))
    return Invalid(Message(
        "market_missing",
        "{market} is required, except with {two_sided} and {means} or {replay}",
        Option{"market"}, Option{"two_sided"}, Option{"means"},
        Option{"replay"}));
  return Loader(files, remarks).Load();
}

absl::StatusOr<SourceTable> LoadSource(const InputFiles& files,
                                       Remarks& remarks) {
  RETURN_IF_ERROR(CheckChoice(files));
  if (files.source().empty())
    return Invalid(Message("source_missing", "{means} or {replay} is required",
                           Option{"means"}, Option{"replay"}));
  const auto [role_name, role] = SourceKind(files);
  ASSIGN_OR_RETURN(LayoutSearch search, FindLayoutOf(files.source(), role_name,
                                                     role, files, remarks));
  ASSIGN_OR_RETURN(PairFile pairs, search.Read(remarks));
  ASSIGN_OR_RETURN(SourceFile source,
                   ToSource(std::move(pairs), search.rules,
                            files.scale && !files.keep_ranks, remarks));
  RETURN_IF_ERROR(remarks.SettleDoubts());
  return std::move(source.table);
}

absl::StatusOr<LayoutSearch> FindLayoutOf(const std::string& path,
                                          const std::string& role_name,
                                          Role role, const InputFiles& files,
                                          Remarks& remarks) {
  ASSIGN_OR_RETURN(TextFile file,
                   TextFile::Open(path, remarks.warnings, files.uploads));
  ASSIGN_OR_RETURN(LayoutSearch search,
                   StartLayoutSearch(std::move(file), role_name, role, files));
  RETURN_IF_ERROR(ChooseLayout(search, files.known, remarks));
  return search;
}

std::vector<double> StrictPlayerScores(const Inputs& inputs,
                                       std::vector<Message>& warnings) {
  if (inputs.means.empty()) return {};
  const Market& market = *inputs.market;
  std::vector<std::vector<PairId>> by_player(market.num_players());
  ForEachAllowedRow(inputs, [&](PairId pair, const SourceRow&) {
    by_player[market.player_of(pair)].push_back(pair);
  });
  const auto mean = [&](PairId pair) { return inputs.means[pair]; };
  std::vector<double> scores(market.num_pairs());
  int tied_players = 0;
  Message first_tie;
  for (std::vector<PairId>& pairs : by_player) {
    std::ranges::stable_sort(pairs, std::greater(), mean);
    auto score = static_cast<double>(pairs.size());
    for (const PairId pair : pairs) scores[pair] = score--;
    const auto tie = std::ranges::adjacent_find(pairs, {}, mean);
    if (tie != pairs.end() && tied_players++ == 0) {
      first_tie = Message(
          "tied_preferences",
          "player {player} has equal {numbers} for {first} and {second}",
          Name(market.player_name(market.player_of(tie[0]))),
          inputs.means_are_ranks ? "ranks" : "means",
          Name(market.arm_name(market.arm_of(tie[0]))),
          Name(market.arm_name(market.arm_of(tie[1]))));
    }
  }
  if (tied_players > 0) {
    warnings.push_back(
        first_tie.WithSuffix(Phrase("; ties, in {count}, keep file order",
                                    Counted(tied_players, "player"))));
  }
  return scores;
}

}  // namespace stablemate
