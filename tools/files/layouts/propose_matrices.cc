#include <algorithm>
#include <cmath>
#include <map>

#include "absl/strings/ascii.h"
#include "tools/files/layouts/proposals.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {
namespace {

// The length of what all headings begin with, as in "Rank the labs [" or
// "score_".
size_t CommonStart(const Columns& columns, const std::vector<int>& cells) {
  if (cells.size() < 2) return 0;
  std::string_view start = Unguard(columns[cells[0]].text);
  for (const int i : cells)
    start = start.substr(
        0, std::ranges::mismatch(start, Unguard(columns[i].text)).in1 -
               start.begin());
  // R puts an X before a heading that is a number.
  if (start.starts_with('X') &&
      std::ranges::all_of(start.substr(1), absl::ascii_isdigit))
    return 1;
  if (const size_t dash = start.find(" - ");
      dash != start.npos && start.find('[') == start.npos)
    return dash + 3;
  const size_t bracket = start.rfind('[');
  return (bracket != start.npos ? bracket : start.find_last_of(" _.:-")) + 1;
}

// The most of `cells` that are parts of one question, as "Rank the labs - Oak"
// is; all of them if there is no such question.
std::vector<int> OneQuestion(const Columns& columns,
                             const std::vector<int>& cells) {
  std::map<std::string_view, std::vector<int>> by_question;
  for (const int i : cells) {
    const std::string_view text = columns[i].text;
    const size_t end = text.ends_with(']') ? text.rfind('[') : text.find(" - ");
    if (end != text.npos) by_question[text.substr(0, end)].push_back(i);
  }
  std::vector<int> most;
  for (const auto& [question, parts] : by_question) {
    if (parts.size() > most.size()) most = parts;
  }
  return most.size() > 1 ? most : cells;
}

// From the corner, or else from what the headings share, or else from the
// titles.
Measure MatrixMeasure(const Table& table, const Columns& columns,
                      const Layout& layout, const std::vector<int>& numeric) {
  std::vector<std::string_view> texts = {
      columns[std::max(layout.name, columns.first)].text,
      columns[columns.first].text};
  if (const size_t size = CommonStart(columns, numeric); size > 0)
    texts.push_back(columns[numeric[0]].text.substr(0, size));
  const size_t headings = texts.size();
  for (const Row& row : std::span(table.sample).first(layout.start.row)) {
    for (int i = 0; i < row.size(); ++i) texts.push_back(row[i]);
  }
  texts.push_back(table.sheet);
  Measure found = Measure::kNone;
  for (const std::string_view& text : texts) {
    // Alone, "rank" is a column's role, and allows any numbers.
    const Measure measure =
        HeaderKey(text) == "rank" ? Measure::kRank : ReadHeading(text).measure;
    // A title may speak of costs or distances in passing.
    if (measure == Measure::kCost && &text >= texts.data() + headings) continue;
    if (measure > Measure::kUnclear) return measure;
    found = std::max(found, measure);
  }
  return found;
}

// Whether the first row, if it is all numbers, still looks like a header.
bool HeadsColumns(const Columns& columns) {
  std::vector<int> rest;
  for (int i = columns.first; i < columns.size(); ++i) {
    if (!ParseNumber(columns[i].text)) return true;
    if (i > columns.first) rest.push_back(i);
  }
  return IsSeries(columns, rest) && std::ranges::any_of(rest, [&](int i) {
           return columns[i].fractions > 0;
         });
}

void ProposeWithHeader(const Table& table, const Columns& columns, Role role,
                       Proposal proposal, std::vector<Proposal>& proposals) {
  const Side side = proposal.layout.RowSide(role);
  const bool players_down = side == Side::kPlayers;
  const Column& corner = columns[columns.first];
  proposal.merit +=
      HeadsColumns(columns) ? (players_down ? kUsual : kPossible) : 0;
  if (!players_down && proposal.layout.capacity != kNoColumn)
    proposal.merit += kHasSeats;
  if (players_down && std::ranges::any_of(table.sample, [&](const Row& row) {
        return IsSeatsLabel(row[columns.first]);
      }))
    proposal.merit += 1;

  std::vector<int> eligible = columns.Where([&](const Column& column) {
    const bool leads =
        &column - &corner < 3 &&
        (corner.counts_rows || corner.attribute || corner.texts > 0);
    const bool heads_numbers = !ParseNumber(column.text) &&
                               ParseNumber(columns.all.back().text) &&
                               corner.text.empty();
    const bool worded =
        (column.name || column.side) &&
        column.text.find_first_of("0123456789") == column.text.npos;
    return &column == &corner || column.texts > column.numbers ||
           (leads && (worded || heads_numbers)) ||
           (&column == &corner + 1 && corner.attribute && !corner.name &&
            column.fractions == 0);
  });
  std::vector<Proposal> named;
  ProposeNames(columns, side, eligible, proposal, named);
  // Ids may follow row numbers under any heading.
  if (const int second = columns.first + 1;
      eligible.size() == 1 && corner.counts_rows && corner.text.empty() &&
      second < columns.size() && columns[second].fractions == 0) {
    Proposal after_index = proposal;
    after_index.merit -= 1;
    ProposeNames(columns, side, {second}, after_index, named);
  }
  if (columns.Find(SideWord(side)) < 0 && corner.is_numeric() &&
      !corner.text.empty() && !corner.side && !corner.name) {
    proposal.merit = corner.fractions > 0 ? 0.5 : 0;
    ProposeNumbered(proposal, named);
  }
  for (Proposal& variant : named) {
    Layout& layout = variant.layout;
    if (layout.name > columns.first &&
        (corner.counts_rows || corner.attribute || corner.text.empty() ||
         corner.name))
      std::erase(layout.cells, columns.first);
    const auto is_attribute = [&](int i) { return columns[i].attribute; };
    std::vector<int> numeric = layout.cells;
    std::erase_if(numeric, [&](int i) {
      return is_attribute(i) || columns[i].texts > columns[i].numbers;
    });
    // Pair rows, which happen to name no one twice.
    if (numeric.size() == 1 && layout.cells.size() > 1 &&
        columns[numeric[0]].measure != Measure::kNone)
      continue;
    layout.measure = MatrixMeasure(table, columns, layout, numeric);
    layout.released = players_down && layout.name == columns.first &&
                      (role == Role::kMarket || role == Role::kMeans) &&
                      table.format.empty();
    if (layout.released) variant.merit += 0.35;
    // A corner such as "lab" may name the columns, as release 0.1.0 assumed,
    // just as well as the rows.
    if (layout.name != kNoColumn && columns[layout.name].side == Side::kArms)
      variant.merit += !players_down ? 1.15 : layout.released ? 0 : -1;
    // Another file may show that "Year" is an arm after all.
    if (std::ranges::any_of(layout.cells, is_attribute)) {
      proposals.push_back(variant);
      proposals.back().merit -= 0.3;
      std::erase_if(layout.cells, is_attribute);
    }
    if (layout.cells.empty()) continue;
    proposals.push_back(variant);
    numeric = OneQuestion(columns, numeric);
    if (const size_t size = CommonStart(columns, numeric); size > 0) {
      layout.measure = MatrixMeasure(table, columns, layout, numeric);
      layout.headed_numbers = size > 1;
      layout.cells = numeric;
      layout.common_start = size;
      const bool in_brackets =
          Unguard(columns[numeric[0]].text)[size - 1] == '[';
      variant.merit += in_brackets ? 0.1 : -0.1;
      layout.released = false;
      proposals.push_back(variant);
    }
  }
}

}  // namespace

void ProposeMatrices(const Table& table, const Columns& columns, Role role,
                     std::vector<Proposal>& proposals) {
  for (const Shape shape : {Shape::kMatrix, Shape::kArmsDown}) {
    Proposal proposal{{.shape = shape, .start = columns.start}};
    Layout& layout = proposal.layout;
    const Side side = layout.RowSide(role);
    if (columns.Find(SideWord(Opposite(side))) >= 0) continue;
    if (side == Side::kArms) layout.capacity = columns.FindCapacity();
    for (int i = columns.first; i < columns.size(); ++i) {
      if (i != layout.capacity && columns[i].role != "ignore")
        layout.cells.push_back(i);
    }
    if (layout.cells.empty()) continue;
    if (columns.start.is_header) {
      ProposeWithHeader(table, columns, role, proposal, proposals);
      continue;
    }
    if (std::ranges::any_of(std::span(layout.cells).subspan(1),
                            [&](int i) { return columns[i].texts > 0; }))
      continue;
    layout.measure = MatrixMeasure(table, columns, layout, {});
    const bool fractions = std::ranges::any_of(
        columns.all, [](const Column& column) { return column.fractions > 0; });
    proposal.merit = (fractions ? kPossible : 0) -
                     (side == Side::kArms && fractions ? 0.75 : 0);
    const Column& first = columns[columns.first];
    std::vector<Proposal> named;
    if (first.fractions == 0)
      ProposeNames(columns, side, {columns.first}, proposal, named);
    if (first.texts == 0 && columns.Find(SideWord(side)) < 0)
      named.push_back(proposal);
    for (const Proposal& variant : named) ProposeNumbered(variant, proposals);
  }
}

}  // namespace stablemate
