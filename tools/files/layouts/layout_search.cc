#include "tools/files/layouts/layout_search.h"

#include <algorithm>
#include <set>
#include <utility>

#include "engine/base/status_macros.h"
#include "tools/files/layouts/description.h"
#include "tools/files/layouts/direction.h"
#include "tools/files/layouts/json_rows.h"
#include "tools/files/layouts/preflib_rows.h"
#include "tools/files/layouts/stray_columns.h"
#include "tools/files/tables/header_search.h"
#include "tools/files/tables/names.h"

namespace stablemate {
namespace {

absl::StatusOr<Table> OpenTable(TextFile file, Role role,
                                const std::string& sheet) {
  constexpr std::string_view kMarket[] = {
      "arm",      "player",   "score",      "rank",   "capacity",
      "choice 1", "choice 2", "1st choice", "choice", "choices"};
  constexpr std::string_view kSource[] = {"player",   "arm",     "mean",
                                          "arm_mean", "reward",  "arm_reward",
                                          "choice 1", "choice 2"};
  if (!file.is_archive() && LooksLikeJson(file.text()))
    return JsonTable(file, OwnerOf(role), sheet, "choice 1");
  if (!file.is_archive() && LooksLikePrefLib(file))
    return PrefLibTable(file, OwnerOf(role));
  return Table::Open(std::move(file), sheet,
                     role == Role::kMarket
                         ? std::span<const std::string_view>(kMarket)
                         : kSource);
}

absl::Status ProposeAll(LayoutSearch& search, const Columns& columns,
                        std::optional<Shape> shape,
                        std::vector<Proposal>& proposals) {
  const Role role = search.rules.role;
  // Only pair rows have room for many rewards of a pair, or for both sides'.
  const bool only_pairs =
      role == Role::kLog || (role != Role::kMarket && search.rules.two_sided);
  const auto wanted = [&](Shape one) { return shape.value_or(one) == one; };
  const auto is_settled = [&] {
    return only_pairs || std::ranges::any_of(proposals, &Proposal::sure);
  };
  if (only_pairs || wanted(Shape::kPairs))
    RETURN_IF_ERROR(
        ProposePairs(search.table, columns, search.rules, proposals));
  if (!is_settled() && wanted(Shape::kLists))
    RETURN_IF_ERROR(ProposeLists(search.table, columns, role, proposals));
  if (!is_settled()) {
    ProposeMatrices(search.table, columns, role, proposals);
    ProposeColumnLists(search.table, columns, proposals);
    std::erase_if(proposals, [&](const Proposal& proposal) {
      return !wanted(proposal.layout.shape);
    });
  }
  return absl::OkStatus();
}

// With `general` false, it goes by the flags for this one file only.
absl::StatusOr<std::vector<Proposal>> Propose(LayoutSearch& search,
                                              bool general) {
  Table& table = search.table;
  const auto value = [&]<typename T>(const std::optional<Hint<T>>& hint) {
    return hint && (general || hint->own) ? std::optional(hint->value)
                                          : std::nullopt;
  };
  const std::optional<bool> has_header =
      table.has_header ? true : value(search.hints.has_header);
  std::vector<TableStart> starts;
  if (has_header != false) starts.push_back({table.header});
  if (has_header != false && table.FirstSplitRow() < table.header)
    starts.push_back({table.FirstSplitRow()});
  if (has_header != true) starts.push_back({table.FirstSplitRow(), false});
  std::vector<Proposal> all;
  absl::Status first_error;
  for (const TableStart start : starts) {
    const absl::StatusOr<Columns> columns =
        ProfileColumns(table, start, search.hints, general);
    std::vector<Proposal> proposals;
    const absl::Status status =
        columns.ok()
            ? ProposeAll(search, *columns, value(search.hints.shape), proposals)
            : columns.status();
    // A log has one shape, so an error may only mean that it has no header.
    if (columns.ok() && start == starts[0] && search.rules.role != Role::kLog)
      RETURN_IF_ERROR(status);
    first_error.Update(status);
    for (Proposal& proposal : proposals)
      proposal.layout.worded_numbers = columns->worded_numbers;
    if (std::ranges::any_of(proposals, &Proposal::sure)) {
      std::erase_if(proposals,
                    [](const Proposal& proposal) { return !proposal.sure; });
      return proposals;
    }
    for (Proposal& proposal : proposals) {
      // Rows of several cells are seldom titles, but are so above a matrix.
      if (start.row > table.FirstSplitRow() && proposal.layout.has_lists() &&
          proposal.merit < kUsual)
        continue;
      if (start.row < table.header && proposal.layout.is_matrix()) {
        proposal.merit -= 1;
        proposal.layout.released = false;
      }
      all.push_back(std::move(proposal));
    }
  }
  if (all.empty()) RETURN_IF_ERROR(first_error);
  return all;
}

// Whether someone stands at different places in two lists. In a table of facts,
// each column has words of its own.
bool IsShuffled(const PairFile& file, Side owner) {
  std::vector<double> places(file.names(Opposite(owner)).size());
  return std::ranges::any_of(file.rows, [&](const SourceRow& row) {
    const double last =
        std::exchange(places[IdOf(row, Opposite(owner))], row.value);
    return last != 0 && last != row.value;
  });
}

bool SidesShareWords(const PairFile& file) {
  return std::ranges::any_of(
      file.players.names(), [&](const std::string& name) {
        return file.arms.Find(name) && !ParseNumber(name);
      });
}

// Whether some list skips a place, as the row of a matrix may.
bool HasGaps(const PairFile& file, Side owner) {
  std::vector<double> places(file.names(owner).size());
  return std::ranges::any_of(file.rows, [&](const SourceRow& row) {
    return row.value != ++places[IdOf(row, owner)];
  });
}

// What the sample's contents add to a layout's merit.
double MeritOfContents(const PairFile& file, const Proposal& proposal,
                       Side owner) {
  const Layout& layout = proposal.layout;
  if (layout.has_lists()) {
    return (IsShuffled(file, owner) ? (layout.separator != 0     ? 1.5
                                       : proposal.merit < kUsual ? 1
                                                                 : 0)
                                    : 0) -
           (SidesShareWords(file) ? 1 : 0) -
           (proposal.merit < kNamed && HasGaps(file, owner) ? 1.5 : 0);
  }
  const bool ranks = LooksLikeRanks(file, owner);
  if (layout.is_matrix() &&
      (!layout.start.is_header || proposal.merit < kPossible))
    return ranks ? 1 : 0;
  // Ranks run 1, 2, 3 for those who give them.
  const bool telling = std::min(file.players.size(), file.arms.size()) > 2;
  return telling && !layout.released && !ranks &&
                 layout.measure != Measure::kHigher &&
                 LooksLikeRanks(file, Opposite(owner))
             ? -2
             : 0;
}

// The words such as NA that stand before a name in some list, and in none
// twice.
std::vector<std::string> WordsUsedAsNames(const Table& table,
                                          const Layout& layout) {
  std::set<std::string> inside;
  std::set<std::string> repeated;
  for (const Row& row :
       std::span(table.sample).subspan(layout.start.first_data_row())) {
    std::set<std::string> seen;
    for (const int i : layout.cells) {
      if (IsBlankWord(row[i])) {
        if (!seen.emplace(row[i]).second || row[i] != "NA")
          repeated.emplace(row[i]);
      } else if (!row[i].empty()) {
        inside.insert(seen.begin(), seen.end());
      }
    }
  }
  std::vector<std::string> words;
  std::ranges::set_difference(inside, repeated, std::back_inserter(words));
  return words;
}

// A slip in a likely layout must not leave the field to an unlikely one.
Candidate Faulty(const LayoutSearch& search, const Proposal& proposal) {
  const Layout& layout = proposal.layout;
  Candidate candidate{proposal, {}, /*support=*/0, /*faulty=*/true};
  candidate.merit = proposal.sure             ? proposal.merit
                    : proposal.merit < kUsual ? proposal.merit - 3
                    : layout.is_matrix()      ? kPossible + proposal.merit / 4
                                              : proposal.merit - 1;
  const bool of_arms = layout.RowSide(search.rules.role) == Side::kArms;
  const int column = layout.shape != Shape::kPairs ? layout.name
                     : of_arms                     ? layout.arm
                                                   : layout.player;
  auto& names = of_arms ? candidate.names.arms : candidate.names.players;
  for (const Row& row :
       std::span(search.table.sample).subspan(layout.start.first_data_row()))
    names.insert(NameKey(row[column]));
  return candidate;
}

}  // namespace

Message NoLayout(const LayoutSearch& search) {
  std::vector<std::string> headings;
  const Row& header = search.table.sample[search.table.header];
  for (int i = 0; i < header.size(); ++i) headings.emplace_back(header[i]);
  const Place place{search.table.name, header.line()};
  if (search.rules.two_sided && search.rules.role != Role::kMarket)
    return place.Say("arm_numbers_missing",
                     "{option} needs the arms' numbers too, in the columns "
                     "player,arm,mean,arm_mean; it has {columns}",
                     Option{"two_sided"}, ListOfNames(headings));
  const std::string owner = SideWord(OwnerOf(search.rules.role));
  return place
      .Say("no_layout", "the columns {columns} fit no layout",
           ListOfNames(headings))
      .WithRemedy(
          "head them {side},choice 1,choice 2,... or player,arm,rank, or name "
          "them with {option}",
          owner, search.hints.Suggest("columns", owner + "=COLUMN,..."));
}

NameSets::NameSets(std::span<const std::string> player_names,
                   std::span<const std::string> arm_names, bool is_whole)
    : whole(is_whole) {
  for (const std::string& name : player_names) players.insert(NameKey(name));
  for (const std::string& name : arm_names) arms.insert(NameKey(name));
}

absl::StatusOr<LayoutSearch> LayoutSearch::Open(TextFile file, PairRules rules,
                                                ReadingHints hints) {
  LayoutSearch search{.rules = std::move(rules), .hints = std::move(hints)};
  if (search.rules.role != Role::kLog)
    search.rules.unacceptable = search.hints.unacceptable;
  ASSIGN_OR_RETURN(search.table, OpenTable(std::move(file), search.rules.role,
                                           search.hints.sheet));
  absl::StatusOr<std::vector<Proposal>> proposals =
      Propose(search, /*general=*/false);
  if (!proposals.ok() || !std::ranges::any_of(*proposals, &Proposal::sure))
    proposals = Propose(search, /*general=*/true);
  RETURN_IF_ERROR(proposals.status());

  PairRules sample_rules = search.rules;
  sample_rules.expected_rows = 0;
  for (Proposal& proposal : *proposals) {
    Layout& layout = proposal.layout;
    if (layout.shape == Shape::kLists)
      layout.real_names = WordsUsedAsNames(search.table, layout);
    std::vector<Message> unused;
    TableReader reader(search.table, layout.start, unused);
    reader.StopAfterSample();
    const absl::StatusOr<PairFile> sample =
        ReadPairs(reader, layout, sample_rules);
    if (sample.ok() && (proposal.sure || !sample->rows.empty())) {
      proposal.merit +=
          MeritOfContents(*sample, proposal, OwnerOf(search.rules.role));
      search.candidates.push_back(
          {proposal,
           {sample->players.names(), sample->arms.names(),
            search.table.rest == nullptr}});
    } else if (proposal.sure || search.hints.shape ||
               (proposal.merit >= kUsual &&
                (!layout.is_matrix() ||
                 CountNumbers(search.table.sample.back()) > 0))) {
      search.candidates.push_back(Faulty(search, proposal));
    }
  }
  if (search.candidates.empty()) return Invalid(NoLayout(search));
  return search;
}

absl::StatusOr<PairFile> LayoutSearch::Read(Remarks& remarks) {
  TableReader reader(table, layout.start, remarks.warnings);
  absl::StatusOr<PairFile> file = ReadPairs(reader, layout, rules);
  if (!file.ok()) {
    if (std::ranges::any_of(candidates, &Candidate::sure) || hints.shape)
      return file;
    return ErrorStatus(
        file.status().code(),
        MessageOf(file.status())
            .WithRemedy(
                "the file was read as {layout}, and {option} chooses another",
                ShapePhrase(layout, rules.role), hints.Suggest("layout", "")));
  }
  file->lower_is_better =
      LowerIsBetter(*file, layout, rules, hints, remarks.doubts);
  DoubtStrayColumns(table, layout, hints,
                    rules.needs_seats && file->capacities.empty(),
                    remarks.doubts);
  remarks.all_released &= layout.released && !hints.strict &&
                          rules.role != Role::kChoices &&
                          rules.role != Role::kPrior;
  DescribeReading(reader, layout, rules, *file, remarks);
  return file;
}

}  // namespace stablemate
