// Writes random markets as people do, and expects the same matching or a
// refusal.

#include <gtest/gtest.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>
#include <map>
#include <numeric>
#include <random>
#include <string>
#include <vector>

#include "absl/strings/match.h"
#include "absl/strings/str_cat.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_replace.h"
#include "engine/market/stable_matching.h"
#include "tools/files/layouts/test_files.h"

namespace stablemate {
namespace {

using Cells = std::vector<std::string>;
using Grid = std::vector<Cells>;

struct Party {
  bool is_arms;
  Cells names;
  std::vector<std::vector<int>> lists;
  std::vector<int> seats;  // Empty for players, and if all are 1.
};

class Writer {
 public:
  explicit Writer(uint64_t seed) : random_(seed) {
    const int style = Below(5);
    const int players = 2 + Below(7);
    const int arms = Below(3) == 0 ? players : 2 + Below(5);
    const Cells people = {"ida",    "Jon Berg", "kim",    "Zoë",
                          "Lee, B", "max",      "O'Neil", "ulf"};
    const Cells places = {"oak", "Elm Lab", "ash", "fir",
                          "yew", "B&B",     "Box", "lime"};
    for (int i = 0; i < players; ++i)
      players_.names.push_back(style < 2 ? people[i]
                               : style == 2
                                   ? absl::StrCat("p", i + 1)
                                   : absl::StrCat(i + (style == 3 ? 1 : 101)));
    for (int i = 0; i < arms; ++i)
      arms_.names.push_back(style < 2    ? places[i]
                            : style == 2 ? absl::StrCat("a", i + 1)
                                         : absl::StrCat(i + 1));
    same_ids_ = style == 3;
    const bool complete = Below(2) == 0;
    for (auto [own, others] :
         {std::pair(&players_, arms), std::pair(&arms_, players)}) {
      for (size_t i = 0; i < own->names.size(); ++i) {
        std::vector<int>& list = own->lists.emplace_back(others);
        std::iota(list.begin(), list.end(), 0);
        std::ranges::shuffle(list, random_);
        if (!complete) list.resize(2 + Below(others - 1));
      }
    }
    for (int i = 0, many = Below(2); many != 0 && i < arms; ++i)
      arms_.seats.push_back(1 + Below(3));
  }

  // The same market in the documented layouts, which other tests cover.
  InputFiles Plain() const {
    InputFiles files{.market = "arm,player,rank,capacity\n",
                     .means = "player,arm,mean\n"};
    for (const Party* own : {&arms_, &players_}) {
      for (size_t i = 0; i < own->names.size(); ++i) {
        for (int place = 0; const int other : own->lists[i]) {
          ++place;
          absl::StrAppend(
              own->is_arms ? &files.market : &files.means, "\"", own->names[i],
              "\",\"", Other(*own).names[other], "\",",
              own->is_arms
                  ? absl::StrCat(place, ",",
                                 own->seats.empty() ? 1 : own->seats[i])
                  : absl::StrCat(-place),
              "\n");
        }
      }
    }
    return files;
  }

  InputFiles Ordinary(std::string (&forms)[2]) {
    InputFiles files;
    seats_written_ = false;
    sides_shown_ = false;
    files.market = Write(arms_, forms[0]);
    sides_shown_ = absl::StartsWith(forms[0], "lists") || forms[0] == "JSON";
    (Below(2) == 0 ? files.means : files.choices) = Write(players_, forms[1]);
    if (!arms_.seats.empty() && !seats_written_) {
      Grid grid = {
          {Pick({"arm", "Lab", "x"}), Pick({"capacity", "Seats", "n"})}};
      for (size_t i = 0; i < arms_.names.size(); ++i)
        grid.push_back({arms_.names[i], absl::StrCat(arms_.seats[i])});
      files.capacities = Csv(grid);
    }
    return files;
  }

 private:
  int Below(int bound) { return static_cast<int>(random_() % bound); }
  std::string Pick(const Cells& words) {
    return words[Below(static_cast<int>(words.size()))];
  }
  const Party& Other(const Party& own) const {
    return own.is_arms ? players_ : arms_;
  }
  std::string SideHeading(const Party& side) {
    return side.is_arms
               ? Pick({"arm", "Lab", "project_id", "School name", "Mentor"})
               : Pick({"player", "Student", "applicant_id", "user", "Mentee"});
  }
  std::string AnyHeading(const Party& side) {
    return Below(3) > 0 ? SideHeading(side)
                        : Pick({"Name", "id", "who", "x", "Wer"});
  }
  bool WritesSeats(const Party& own) {
    if (own.seats.empty() || Below(2) == 0) return false;
    seats_written_ = true;
    return true;
  }

  std::string Csv(const Grid& grid) {
    const std::string delimiter = Pick({",", ",", ";", "\t"});
    std::string text;
    for (Cells row : grid) {
      for (std::string& cell : row) {
        if (cell.find_first_of(delimiter + "\n") != cell.npos)
          cell = "\"" + cell + "\"";
      }
      absl::StrAppend(&text, absl::StrJoin(row, delimiter), "\n");
    }
    return text;
  }

  // With what forms, pandas and R add on the left.
  std::string Decorated(Grid grid) {
    const int extra = Below(6);
    const int first = Below(2);
    for (int i = 0; extra < 2 && i < std::ssize(grid); ++i) {
      grid[i].insert(
          grid[i].begin(),
          extra == 0 ? (i == 0 ? "" : absl::StrCat(i - first))
          : i == 0   ? "Timestamp"
                     : absl::StrCat("2026/03/0", 1 + i % 9, " 10:", 10 + i));
    }
    return Csv(grid);
  }

  std::string Value(bool ranks, bool whole, int place) {
    return ranks   ? absl::StrCat(place + 1)
           : whole ? absl::StrCat(95 - 9 * place - Below(9))
                   : absl::StrCat(0.95 - 0.1 * place - 0.01 * Below(9));
  }

  Cells Names(const Party& own, size_t i) const {
    Cells names;
    for (const int other : own.lists[i])
      names.push_back(Other(own).names[other]);
    return names;
  }

  static size_t Longest(const Party& own) {
    return std::ranges::max(own.lists, {}, &std::vector<int>::size).size();
  }

  std::string Lists(const Party& own, bool header) {
    const bool seats = header && WritesSeats(own);
    const std::string padding = Pick({"", "", "NA"});
    const int style = Below(7);
    Grid grid = {{AnyHeading(own)}};
    if (seats)
      grid[0].push_back(Pick({"capacity", "max_students", "Seats",
                              "How many students can you take?"}));
    for (size_t n = 1; n <= Longest(own); ++n) {
      const std::string nth = absl::StrCat(n, n == 1   ? "st"
                                              : n == 2 ? "nd"
                                              : n == 3 ? "rd"
                                                       : "th");
      grid[0].push_back(Cells{
          absl::StrCat("choice ", n), nth + "_choice", absl::StrCat("Pref", n),
          "What is your " + nth + " pick?\nChoose one.", nth,
          absl::StrCat("Wahl ", n), absl::StrCat(n)}[style]);
    }
    for (size_t i = 0; i < own.names.size(); ++i) {
      Cells& row = grid.emplace_back(Names(own, i));
      if (header || !padding.empty()) row.resize(Longest(own), padding);
      if (seats) row.insert(row.begin(), absl::StrCat(own.seats[i]));
      row.insert(row.begin(), own.names[i]);
    }
    return header ? Decorated(grid) : Csv({grid.begin() + 1, grid.end()});
  }

  std::string ColumnLists(const Party& own) {
    const std::string padding = Pick({"", "NA"});
    Grid grid(Longest(own) + 1, Cells(own.names.size(), padding));
    grid[0] = own.names;
    for (size_t i = 0; i < own.names.size(); ++i) {
      for (size_t place = 0; const std::string& name : Names(own, i))
        grid[++place][i] = name;
    }
    return Csv(grid);
  }

  std::string OneCell(const Party& own) {
    const bool seats = WritesSeats(own);
    const int style = Below(4);
    Grid grid = {{AnyHeading(own),
                  Pick({"choices", "Ranking", "preferences", "Liste"})}};
    if (seats) grid[0].push_back("places");
    for (size_t i = 0; i < own.names.size(); ++i) {
      const Cells names = Names(own, i);
      grid.push_back(
          {own.names[i],
           style == 3 ? "[\"" + absl::StrJoin(names, "\", \"") + "\"]"
                      : absl::StrJoin(names, Cells{";", " > ", "|"}[style])});
      if (style == 3)
        grid.back()[1] =
            "\"" + absl::StrReplaceAll(grid.back()[1], {{"\"", "\"\""}}) + "\"";
      if (seats) grid.back().push_back(absl::StrCat(own.seats[i]));
    }
    if (style < 3) return Decorated(grid);
    std::string text;
    for (const Cells& row : grid)
      absl::StrAppend(&text, absl::StrJoin(row, "\t"), "\n");
    return text;
  }

  std::string Matrix(const Party& own, bool ranks, bool arms_down) {
    const Party& down = arms_down ? arms_ : players_;
    const bool whole = Below(2) == 0;
    Grid grid(down.names.size() + 1,
              Cells(Other(down).names.size(), Pick({"", "NA"})));
    grid[0] = Other(down).names;
    for (size_t i = 0; i < own.names.size(); ++i) {
      for (int place = 0; const int other : own.lists[i])
        (&own == &down ? grid[i + 1][other] : grid[other + 1][i]) =
            Value(ranks, whole, place++);
    }
    // Unless the names show otherwise, a matrix with a silent corner has
    // players down by definition.
    const bool says_side =
        Below(2) == 0 || (arms_down && (same_ids_ || !sides_shown_));
    grid[0].insert(grid[0].begin(),
                   says_side ? SideHeading(down)
                   : ranks   ? Pick({"Rank (1 = best)", "ranks", "", "Name"})
                             : Pick({"score", "", "Name", "x"}));
    for (size_t i = 0; i < down.names.size(); ++i)
      grid[i + 1].insert(grid[i + 1].begin(), down.names[i]);
    if (WritesSeats(own)) {
      const std::string label = Pick({"capacity", "Seats", "max students"});
      if (!arms_down) grid.emplace_back();
      for (size_t i = 0; i <= own.seats.size(); ++i)
        (arms_down ? grid[i] : grid.back())
            .push_back(i == 0 ? label : absl::StrCat(own.seats[i - 1]));
    }
    return Decorated(grid);
  }

  std::string Pairs(const Party& own, bool ranks, bool header) {
    const bool seats = header && WritesSeats(own);
    const bool whole = Below(2) == 0;
    const bool worded = Below(4) > 0;
    Grid grid = {{worded ? SideHeading(own) : "from",
                  worded ? SideHeading(Other(own)) : "to",
                  ranks
                      ? Pick({"rank", "Ranking", "preference", "Priority", "v"})
                      : Pick({"score", "Rating", "utility", "v"})}};
    if (seats) grid[0].push_back(Pick({"capacity", "Max capacity", "slots"}));
    for (size_t i = 0; i < own.names.size(); ++i) {
      for (int place = 0; const std::string& name : Names(own, i)) {
        grid.push_back({own.names[i], name, Value(ranks, whole, place++)});
        if (seats) grid.back().push_back(absl::StrCat(own.seats[i]));
      }
    }
    std::shuffle(grid.begin() + 1, grid.end(), random_);
    const int swap = Below(2);
    for (Cells& row : grid) std::swap(row[0], row[swap]);
    return header ? Decorated(grid) : Csv({grid.begin() + 1, grid.end()});
  }

  std::string Json(const Party& own) {
    Cells entries;
    for (size_t i = 0; i < own.names.size(); ++i)
      entries.push_back(absl::StrCat("\"", own.names[i], "\": [\"",
                                     absl::StrJoin(Names(own, i), "\", \""),
                                     "\"]"));
    return "{" + absl::StrJoin(entries, ",\n") + "}";
  }

  std::string PrefLib(const Party& own) const {
    std::string text = "# DATA TYPE: soi\n";
    for (int i = 0; const std::string& name : Other(own).names)
      absl::StrAppend(&text, "# ALTERNATIVE NAME ", ++i, ": ", name, "\n");
    for (const std::vector<int>& list : own.lists)
      absl::StrAppend(&text, "1: ",
                      absl::StrJoin(list, ",",
                                    [](std::string* out, int i) {
                                      absl::StrAppend(out, i + 1);
                                    }),
                      "\n");
    return text;
  }

  std::string Write(const Party& own, std::string& form) {
    const bool ranks = Below(2) == 0;
    const std::string numbers = ranks ? " of ranks" : " of scores";
    const auto as = [&](const std::string& name, const std::string& text) {
      form = name;
      return text;
    };
    // PrefLib numbers its voters.
    switch (Below(own.names[0] == "1" ? 10 : 9)) {
      case 0:
        return as("lists", Lists(own, true));
      case 1:
        return as("lists without a header", Lists(own, false));
      case 2:
        return as("lists down columns", ColumnLists(own));
      case 3:
        return as("lists in one cell", OneCell(own));
      case 4:
        return as("matrix" + numbers, Matrix(own, ranks, false));
      case 5:
        return as("arms down" + numbers, Matrix(own, ranks, true));
      case 6:
        return as("pairs" + numbers, Pairs(own, ranks, true));
      case 7:
        return as("pairs without a header", Pairs(own, ranks, false));
      case 8:
        return as("JSON", Json(own));
      default:
        return as("PrefLib", PrefLib(own));
    }
  }

  std::mt19937_64 random_;
  Party players_{false};
  Party arms_{true};
  bool same_ids_ = false;
  bool sides_shown_ = false;  // By the file that was written first.
  bool seats_written_ = false;
};

std::map<std::string, std::string> Solve(Inputs inputs) {
  for (double& mean : inputs.means) mean *= inputs.means_are_ranks ? -1 : 1;
  std::vector<Message> ties;
  const Market& market = *inputs.market;
  const std::vector<double> scores = StrictPlayerScores(inputs, ties);
  std::map<std::string, std::string> names;
  for (const PairId pair :
       DeferredAcceptance(Preferences(market, scores, {}), Side::kPlayers)) {
    if (pair != kNoPair)
      names[market.player_name(market.player_of(pair))] =
          market.arm_name(market.arm_of(pair));
  }
  return names;
}

TEST(RandomLayoutsTest, GiveTheSameMatchingOrARefusal) {
  const char* wanted = std::getenv("STABLEMATE_MARKETS");
  const int markets = wanted == nullptr ? 3000 : std::atoi(wanted);
  std::map<std::string, std::pair<int, int>> read_of_tried;
  int warned = 0;
  int wrong = 0;
  for (int seed = 0; seed < markets && wrong < 5; ++seed) {
    Writer writer(seed);
    const Loaded plain = LoadContents(writer.Plain());
    if (!plain.inputs.ok()) continue;  // No pair is on both sides' lists.
    std::string forms[2];
    const InputFiles files = writer.Ordinary(forms);
    const Loaded read = LoadContents(files);
    const bool right =
        read.inputs.ok() && Solve(*read.inputs) == Solve(*plain.inputs);
    for (const std::string& form : forms) {
      read_of_tried[form].first += right ? 1 : 0;
      ++read_of_tried[form].second;
    }
    if (right || !read.inputs.ok()) continue;
    // These very bytes, as files of release 0.1.0, must keep their result.
    if (read.remarks.all_released &&
        absl::StrContains(ShowWarnings(read), "; took the first")) {
      ++warned;
      continue;
    }
    ++wrong;
    ADD_FAILURE() << "seed " << seed << "\n"
                  << files.market << "\n"
                  << (files.means.empty() ? "--choices\n" : "--means\n")
                  << files.source() << "\n"
                  << files.capacities << ShowReadings(read);
  }
  for (const auto& [form, counts] : read_of_tried) {
    std::cout << form << ": " << counts.first << " of " << counts.second
              << " read\n";
    EXPECT_GT(counts.first, counts.second / 6) << form;
  }
  std::cout << warned << " kept the release's reading, with a warning\n";
  EXPECT_LT(warned, markets / 50);
}

}  // namespace

}  // namespace stablemate
