#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "absl/container/flat_hash_set.h"
#include "engine/base/status_macros.h"
#include "tools/files/layouts/cell_list.h"
#include "tools/files/layouts/description.h"
#include "tools/files/layouts/proposals.h"
#include "tools/files/layouts/stray_columns.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {
namespace {

std::span<const Row> RowsOf(const Table& table, const Columns& columns) {
  return std::span(table.sample).subspan(columns.start.first_data_row());
}

// The columns that are headed as choices, best first; empty if a number
// repeats.
std::vector<int> HeadedChoices(const Columns& columns) {
  std::map<int, std::vector<int>> by_number;
  std::vector<int>* run = nullptr;
  std::set<int> documented;
  for (const int i : columns.WithRole("choice"))
    documented.insert(columns[i].list ? -1 : columns[i].choice);
  for (int i = 0; i < columns.size(); ++i) {
    // pandas numbers the repeats of a heading from the second one on.
    const int number =
        columns[i].list && columns[i].choice != 0 && documented.contains(1)
            ? -1
            : columns[i].choice;
    if (number != 0 &&
        (columns[i].role == "choice" || !documented.contains(number))) {
      run = &by_number[number];
      if (!run->empty()) return {};
    } else if (!HeaderKey(columns[i].text).empty() || columns[i].flagged) {
      run = nullptr;
    }
    // A column with no name, or with "...", continues the choice to its left.
    if (run != nullptr) run->push_back(i);
  }
  std::vector<int> cells;
  for (const auto& [number, run_of_columns] : by_number)
    cells.insert(cells.end(), run_of_columns.begin(), run_of_columns.end());
  return cells;
}

bool HasFractions(const Columns& columns, const std::vector<int>& cells) {
  return std::ranges::any_of(cells, [&](int i) {
    return columns[i].fractions > 0 && columns[i].texts == 0;
  });
}

bool HasText(const Columns& columns, const std::vector<int>& cells) {
  return std::ranges::any_of(cells,
                             [&](int i) { return columns[i].texts > 0; });
}

// What separates names within the column's cells, or 0.
char SeparatorOf(std::span<const Row> rows, int column) {
  const bool brackets = std::ranges::any_of(
      rows, [&](const Row& row) { return HasBrackets(row[column]); });
  for (const char separator :
       brackets ? std::string_view(",; ") : kListSeparators) {
    if (std::ranges::any_of(rows, [&](const Row& row) {
          return row[column].find(separator) != std::string_view::npos;
        }))
      return separator;
  }
  return brackets ? ',' : 0;
}

class ListProposer {
 public:
  ListProposer(const Table& table, const Columns& columns, Role role,
               std::vector<Proposal>& proposals)
      : table_(table),
        columns_(columns),
        rows_(RowsOf(table, columns)),
        owner_(OwnerOf(role)),
        proposals_(proposals) {
    base_.layout = {.shape = Shape::kLists, .start = columns.start};
    if (owner_ == Side::kArms) base_.layout.capacity = columns.FindCapacity();
  }

  absl::Status Propose() {
    std::vector<int> choices = HeadedChoices(columns_);
    const std::vector<int> documented = columns_.WithRole("choice");
    const Place place{table_.name, table_.sample[columns_.start.row].line()};
    const bool flagged = !choices.empty() && columns_[choices[0]].flagged;
    // "choice" alone may also head a column of pair rows.
    const bool numbered = std::ranges::any_of(
        documented, [&](int i) { return !columns_[i].list; });
    if (choices.empty() && numbered && documented.size() > 1)
      return place.Error("repeated_choice_column",
                         "the header has one choice twice");
    const bool has_owner = columns_.Find(SideWord(owner_)) >= 0;
    const bool sure =
        !choices.empty() &&
        (flagged || numbered ||
         (!documented.empty() && has_owner &&
          choices.back() + 1 == columns_.size()) ||
         (choices.size() > 1 && !HasFractions(columns_, choices) &&
          (HasText(columns_, choices) || !columns_[choices[0]].bare)));
    if (sure && !has_owner && columns_.Find(SideWord(Opposite(owner_))) >= 0) {
      return place.Error(WithRolesOfLists(
          Message("lists_of_other_side", "these are the {side}s' lists",
                  SideWord(Opposite(owner_))),
          Opposite(owner_)));
    }
    if (!choices.empty() && (sure || !HasFractions(columns_, choices))) {
      const bool released =
          owner_ == Side::kArms && has_owner && !documented.empty();
      if (!released && !flagged) Extend(choices);
      Proposal proposal = With(choices, kNamed);
      proposal.sure = sure;
      proposal.layout.released = released;
      const Column& first = columns_[choices[0]];
      if (first.role != "list" || SeparatorOf(rows_, choices[0]) == 0)
        AddNamed(proposal);
      if (first.list || first.role == "list") AddSplit(proposal);
      return absl::OkStatus();
    }
    const size_t before = proposals_.size();
    if (columns_.start.is_header) ProposeAlike();
    if (proposals_.size() == before) ProposeUnheaded();
    return absl::OkStatus();
  }

 private:
  // Adds the neighbours that are plainly choices too: "Favourite" before
  // "Second choice", or "Backup" after it.
  void Extend(std::vector<int>& choices) const {
    NamesInColumns pool(table_, columns_, choices);
    const auto is_free = [&](int i) {
      return i >= 0 && i < columns_.size() && columns_[i].role.empty() &&
             columns_[i].choice == 0;
    };
    const int before = choices[0] - 1;
    if (is_free(before) && before > columns_.first &&
        (columns_[choices[0]].choice == 2 ||
         (columns_[before].list && pool.Continues(before)))) {
      choices.insert(choices.begin(), before);
      pool.Add(before);
    }
    for (int i = choices.back() + 1;
         is_free(i) && columns_[i].backup &&
         (columns_[i].is_empty() || pool.Continues(i) || columns_[i].texts > 0);
         ++i)
      choices.push_back(i);
  }

  // Neighbours that hold the same names, or whose headings count up, whatever
  // their words.
  void ProposeAlike() {
    constexpr int kMostTried = 64;
    const auto is_free = [&](int i) {
      return i < columns_.size() && columns_[i].role.empty() &&
             !columns_[i].name && !columns_[i].attribute &&
             !columns_[i].capacity;
    };
    for (int start = columns_.first + 1;
         start < std::min(columns_.size(), kMostTried); ++start) {
      if (!is_free(start)) continue;
      std::vector<int> cells = {start};
      NamesInColumns pool(table_, columns_, cells);
      const bool series =
          is_free(start + 1) && IsSeries(columns_, {start, start + 1});
      for (int i = start + 1; is_free(i) && i < kMostTried; ++i) {
        cells.push_back(i);
        if (series ? !IsSeries(columns_, cells)
                   : columns_[i].texts == 0 || !pool.Continues(i)) {
          cells.pop_back();
          break;
        }
        pool.Add(i);
      }
      start = cells.back();
      const Row& header = table_.sample[columns_.start.row];
      const auto is_name = [&](int i) { return pool.Has(header[i]); };
      if (cells.size() < 2 || start + 1 == kMostTried ||
          !HasText(columns_, cells) || std::ranges::any_of(cells, is_name))
        continue;
      AddNamed(With(cells, kNamed - 0.2));
    }
  }

  Proposal With(std::vector<int> cells, double merit) const {
    Proposal proposal = base_;
    proposal.layout.runs_on = cells.back() + 1 == columns_.size();
    proposal.layout.cells = std::move(cells);
    proposal.merit = merit;
    return proposal;
  }

  void AddNamed(const Proposal& proposal) {
    const std::vector<int>& cells = proposal.layout.cells;
    std::vector<bool> is_cell(columns_.size());
    for (const int i : cells) is_cell[i] = true;
    std::vector<int> eligible =
        columns_.Where([](const Column& column) { return !column.is_empty(); });
    std::erase_if(eligible, [&](int i) {
      return is_cell[i] || i == proposal.layout.capacity;
    });
    if (eligible.empty() && columns_.Find(SideWord(owner_)) < 0)
      return ProposeNumbered(proposal, proposals_);
    ProposeNames(columns_, owner_, eligible, proposal, proposals_);
  }

  void AddSplit(Proposal proposal) {
    if (proposal.layout.cells.size() != 1) return;
    const int column = proposal.layout.cells[0];
    const char separator = SeparatorOf(rows_, column);
    if (separator == 0) return;
    proposal.layout.separator = separator;
    proposal.layout.runs_on = proposal.layout.released = false;
    // Names have commas and spaces too.
    const bool plain = (separator != ',' && separator != ' ') ||
                       HasBrackets(rows_[0][column]) ||
                       columns_[column].role == "list";
    proposal.merit += plain ? 1.25 : -0.6;
    AddNamed(proposal);
  }

  void ProposeUnheaded() {
    constexpr int kMostTried = 32;
    for (int i = columns_.first + 1; i < std::min(columns_.size(), kMostTried);
         ++i) {
      if (columns_[i].is_empty() || !columns_[i].role.empty()) continue;
      if (columns_[i].list) {
        std::vector<int> cells = {i};
        while (cells.back() + 1 < columns_.size() &&
               columns_[cells.back() + 1].text.empty())
          cells.push_back(cells.back() + 1);
        if (!HasFractions(columns_, cells))
          AddNamed(With(
              cells, cells.size() > 1 || columns_[i].texts > 0 ? kUsual : 0));
      }
      // Without a header, a list in one cell is the row's last.
      if ((columns_[i].texts > 0 || columns_[i].fractions == 0) &&
          (columns_.start.is_header || i + 1 == columns_.size()))
        AddSplit(With({i}, columns_[i].list ? kUsual : -0.4));
    }
    const std::vector<int> free = columns_.Where([](const Column& column) {
      return column.role.empty() && !column.attribute && !column.capacity &&
             !column.name && !(column.is_empty() && column.text.empty());
    });
    // The list starts after the name, which may follow row numbers or an
    // address.
    const int named = columns_.Find(SideWord(owner_));
    const bool nameless =
        std::ranges::count(columns_.absent, SideWord(owner_)) > 0;
    for (int name = columns_.first - 1;
         name < std::min(columns_.first + 4, columns_.size() - 1); ++name) {
      if (named >= 0 ? name != named : nameless && name >= columns_.first)
        continue;
      std::vector<int> cells(std::ranges::upper_bound(free, name), free.end());
      if (columns_.start.is_header && HasText(columns_, cells))
        std::erase_if(cells, [&](int i) {
          return columns_[i].is_numeric() && !columns_[i].text.empty();
        });
      // A series may have other columns on either side.
      for (const bool front : {true, false}) {
        std::vector<int> inner(
            cells.begin() + (front && !cells.empty() ? 1 : 0),
            cells.end() - (front || cells.empty() ? 0 : 1));
        if (!IsSeries(columns_, cells) && IsSeries(columns_, inner) &&
            !columns_[front ? cells[0] : cells.back()].text.empty())
          cells = std::move(inner);
      }
      if (cells.empty() || HasFractions(columns_, cells)) continue;
      const bool follows_index = name == columns_.first + 1 &&
                                 columns_[columns_.first].counts_rows &&
                                 columns_[name].texts > 0;
      const bool series = IsSeries(columns_, cells);
      const bool has_text = HasText(columns_, cells);
      if (name < columns_.first
              ? (has_text || cells[0] != columns_.first) && !nameless
              : name > columns_.first && name != named && !series &&
                    !follows_index)
        continue;
      ProposeRun(name, std::move(cells), series, has_text);
    }
  }

  void ProposeRun(int name, std::vector<int> cells, bool series,
                  bool has_text) {
    const Row& top = table_.sample[columns_.start.row];
    absl::flat_hash_set<std::string_view> below;
    for (const Row& row :
         std::span(table_.sample).subspan(columns_.start.row + 1)) {
      for (int i = cells[0]; i < row.size(); ++i) below.insert(row[i]);
    }
    const bool recurs = std::ranges::any_of(cells, [&](int i) {
      return !top[i].empty() && below.contains(top[i]);
    });
    const bool labelled = name < columns_.first || !ParseNumber(top[name]);
    if (columns_.start.is_header && recurs &&
        !(series && labelled && !has_text))
      return;
    Proposal proposal = With(std::move(cells), 0);
    Layout& layout = proposal.layout;
    if (columns_.start.is_header) {
      proposal.merit = !series || name < columns_.first ? 0
                       : has_text                       ? kUsual + 0.5
                                                        : kUsual;
      if (series && layout.capacity != kNoColumn) proposal.merit += kHasSeats;
    } else {
      proposal.merit = recurs ? 0 : -1;
      layout.colon =
          name >= 0 && std::ranges::all_of(rows_, [&](const Row& row) {
            return std::ranges::count(row[name], ':') == 1;
          });
      const int second = layout.cells[0];
      if (owner_ == Side::kArms && layout.capacity == kNoColumn && has_text &&
          !layout.colon && columns_[second].numbers == std::ssize(rows_)) {
        layout.capacity = second;
        layout.cells.erase(layout.cells.begin());
      } else if (owner_ == Side::kArms && name >= 0 &&
                 layout.cells.size() > 2 && layout.capacity == kNoColumn &&
                 columns_[second].numbers == std::ssize(rows_)) {
        // With ids for names, seats show only by not fitting into the lists.
        Proposal with_seats = proposal;
        with_seats.layout.capacity = second;
        with_seats.layout.cells.erase(with_seats.layout.cells.begin());
        if (!NamesInColumns(table_, columns_, with_seats.layout.cells)
                 .Continues(second))
          ProposeNames(columns_, owner_, {name}, with_seats, proposals_);
      }
    }
    // First choices of 1, 2, 3 and so on would be a rare chance.
    if (name < columns_.first && columns_[columns_.first].counts_rows &&
        rows_.size() > 4 && columns_.absent.empty())
      return;
    if (name < columns_.first) return ProposeNumbered(proposal, proposals_);
    ProposeNames(columns_, owner_, {name}, proposal, proposals_);
  }

  const Table& table_;
  const Columns& columns_;
  std::span<const Row> rows_;
  Side owner_;
  std::vector<Proposal>& proposals_;
  Proposal base_;
};

}  // namespace

absl::Status ProposeLists(const Table& table, const Columns& columns, Role role,
                          std::vector<Proposal>& proposals) {
  return ListProposer(table, columns, role, proposals).Propose();
}

void ProposeColumnLists(const Table& table, const Columns& columns,
                        std::vector<Proposal>& proposals) {
  if (!columns.start.is_header) return;
  Proposal proposal{{.shape = Shape::kColumnLists, .start = columns.start}};
  std::vector<int>& cells = proposal.layout.cells;
  cells = columns.Where([](const Column& column) {
    return column.role != "ignore" &&
           !(column.is_empty() && column.text.empty());
  });
  if (cells.empty() || HasFractions(columns, cells)) return;
  // The first column may label the rows, as 1, 2, 3 or "1st choice".
  const Column& first = columns[cells[0]];
  int number = -1;
  const bool labels =
      std::ranges::all_of(RowsOf(table, columns), [&](const Row& row) {
        const std::string_view label = row[cells[0]];
        if (IsSeatsLabel(label)) return true;
        if (number < 0) number = label == "0" ? 0 : 1;
        return label == absl::StrCat(number++) ||
               ReadOrdinal(label) == number - 1;
      });
  if (!first.text.empty() &&
      !(labels && (first.measure != Measure::kNone || HasText(columns, cells))))
    proposals.push_back(proposal);
  if (!labels || cells.size() < 2) return;
  proposal.layout.name = cells[0];
  cells.erase(cells.begin());
  // With numbers for names, this is also the look of a matrix.
  proposal.merit = HasText(columns, cells)    ? 1
                   : first.side || first.name ? -1
                                              : 0;
  proposals.push_back(proposal);
}

}  // namespace stablemate
