#include "tools/files/layouts/layout_choice.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "absl/strings/str_join.h"
#include "engine/base/status_macros.h"
#include "tools/files/layouts/description.h"

namespace stablemate {
namespace {

// What agreeing names add to the layouts' merits: for their share, and for
// being exactly the same.
constexpr double kAgreement = 5;
constexpr double kSameNames = 1.75;
// Layouts that score within this of each other both remain.
constexpr double kMargin = 0.55;
constexpr double kFairAgreement = 0.75;

using Keys = absl::flat_hash_set<std::string>;

double Agreement(const Keys& a, const Keys& b, bool whole) {
  if (a.size() > b.size()) return Agreement(b, a, whole);
  if (a.empty()) return 0;
  const auto shared = static_cast<double>(std::ranges::count_if(
      a, [&](const std::string& key) { return b.contains(key); }));
  return 2 * shared / static_cast<double>(a.size() + (whole ? b : a).size());
}

// From 0 to 1.
double Agreement(const NameSets& a, const NameSets& b) {
  const bool whole = a.whole && b.whole;
  const double players = Agreement(a.players, b.players, whole);
  const double arms = Agreement(a.arms, b.arms, whole);
  // Without both, the files have no pair in common.
  return players > 0 && arms > 0 ? (players + arms) / 2 : (players + arms) / 4;
}

bool InventsNames(const Layout& layout) {
  return layout.is_matrix()
             ? layout.name == kNoColumn || !layout.start.is_header
             : layout.shape == Shape::kLists && layout.name == kNoColumn;
}

// A layout with a slip in it shows at most the names of its rows. It gets some
// benefit of the doubt, so that the slip is reported.
double Agreement(const Candidate& a, const Candidate& b) {
  return Agreement(a.names, b.names) * (a.faulty || b.faulty ? 2.2 : 1);
}

// How far a layout must lead another whose names agree fairly well. Small
// numbers agree by chance, and most easily those that the layout itself hands
// out.
double LeadNeeded(const LayoutSearch& search, const Candidate& candidate) {
  if (candidate.merit >= kUsual || search.hints.shape) return kMargin;
  if (InventsNames(candidate.layout)) return 5;
  const auto is_id = [](const std::string& key) {
    return ParseNumber(key).has_value();
  };
  return std::ranges::all_of(candidate.names.arms, is_id) &&
                 std::ranges::all_of(candidate.names.players, is_id)
             ? 3
             : kMargin;
}

struct Pairing {
  const Candidate* of[2];
  double agreement;
  double score;
};

// Whether the two could give different matchings, and not only other names.
bool Differ(const Layout& a, const Layout& b, const Table& table) {
  const auto has_side = [&](int column) {
    return ReadHeading(table.sample[a.start.row][column]).side.has_value();
  };
  const auto same_names = [&](int x, int y) {
    return x == y || (has_side(x) && has_side(y));
  };
  const auto has_numbers = [&](const Layout& layout) {
    return ParseNumber(table.sample.back()[layout.name]).has_value();
  };
  return (a.name != b.name && has_numbers(a) && has_numbers(b)) ||
         a.shape != b.shape || a.start != b.start ||
         a.separator != b.separator || a.value != b.value ||
         (a.name == kNoColumn) != (b.name == kNoColumn) ||
         (a.shape == Shape::kLists && a.cells[0] != b.cells[0]) ||
         (a.shape == Shape::kPairs &&
          (a.player == b.arm || a.arm == b.player ||
           !same_names(a.player, b.player) || !same_names(a.arm, b.arm)));
}

// Describes `layout`, with the options that choose it rather than `other`.
Phrase Offer(const LayoutSearch& search, const Layout& layout,
             const Layout& other) {
  const Role role = search.rules.role;
  Phrase options;
  const auto suggest = [&](const char* option, const std::string& value) {
    if (!options.empty()) options += Phrase(" ");
    options += Phrase("{option}", search.hints.Suggest(option, value));
  };
  std::vector<std::string> columns;
  const auto name = [&](const std::string& what, int column) {
    columns.push_back(
        what + "=" + (column == kNoColumn ? "none" : absl::StrCat(column + 1)));
  };
  const bool alone = &layout == &other;
  if (alone || layout.shape != other.shape)
    suggest("layout", ShapeWord(layout.shape));
  if (!layout.start.is_header || !other.start.is_header)
    suggest("header", layout.start.is_header ? "yes" : "no");
  if (layout.shape == other.shape && layout.shape == Shape::kPairs) {
    name("player", layout.player);
    name("arm", layout.arm);
    if (layout.value != other.value)
      name(role == Role::kLog                   ? "reward"
           : layout.measure == Measure::kHigher ? "score"
                                                : "rank",
           layout.value);
  } else if (layout.shape == other.shape &&
             layout.shape != Shape::kColumnLists) {
    if (layout.name != other.name)
      name(SideWord(layout.RowSide(role)), layout.name);
    if (layout.separator != other.separator ||
        (layout.separator != 0 && !alone))
      name(layout.separator != 0 ? "list" : "choice", layout.cells[0]);
  }
  if (layout.shape == Shape::kLists && layout.capacity != kNoColumn &&
      layout.capacity != other.capacity)
    name("capacity", layout.capacity);
  if (options.empty() && columns.empty() && layout.shape == Shape::kLists) {
    for (const int column : layout.cells) name("choice", column);
  }
  if (options.empty() && columns.empty())
    options = Phrase(
        "with the header on line {header_line}; delete the lines above it",
        search.table.sample[layout.start.row].line());
  if (!columns.empty()) suggest("columns", absl::StrJoin(columns, ","));
  const std::string numbers =
      layout.value == other.value || layout.shape != other.shape ? ""
      : layout.measure == Measure::kHigher ? " with scores"
                                           : " with ranks";
  return Phrase("{layout} ({options})", ShapePhrase(layout, role) + numbers,
                options);
}

Message TwoReadings(const LayoutSearch& search, const Layout& a,
                    const Layout& b) {
  return Place{search.table.name}.Say("two_layouts",
                                      "this may be {first}, or {second}",
                                      Offer(search, a, b), Offer(search, b, a));
}

absl::Status Choose(LayoutSearch* const (&searches)[2],
                    const std::vector<Candidate>& seconds, Remarks& remarks) {
  std::vector<Pairing> pairings;
  for (const Candidate& a : searches[0]->candidates) {
    for (const Candidate& b : seconds) {
      const double agreement = Agreement(a, b);
      const bool same = agreement == 1 && a.names.whole && b.names.whole;
      pairings.push_back({{&a, &b},
                          agreement,
                          a.merit + a.support + b.merit +
                              kAgreement * agreement +
                              (same ? kSameNames : 0)});
    }
  }
  std::ranges::stable_sort(pairings, std::greater(), &Pairing::score);
  const Pairing top = pairings[0];
  const double lead = std::max(
      LeadNeeded(*searches[0], *top.of[0]),
      searches[1] == nullptr ? 0 : LeadNeeded(*searches[1], *top.of[1]));
  std::erase_if(pairings, [&](const Pairing& pairing) {
    // Any table of numbers can be read as a matrix without a header.
    const bool far_fetched =
        std::ranges::any_of(pairing.of, [](const Candidate* one) {
          return one->layout.is_matrix() && !one->layout.start.is_header &&
                 one->merit < kPossible;
        });
    return pairing.score <
           top.score - (pairing.agreement >= kFairAgreement && !far_fetched
                            ? lead
                            : kMargin);
  });
  const int files = searches[1] == nullptr ? 1 : 2;
  const auto differing = [&](const Pairing& a, const Pairing& b) {
    for (int i = 0; i < files; ++i) {
      if (Differ(a.of[i]->layout, b.of[i]->layout, searches[i]->table))
        return i;
    }
    return -1;
  };
  const auto is_released = [&](const Pairing& pairing) {
    return std::ranges::all_of(std::span(pairing.of).first(files),
                               [](const Candidate* one) {
                                 return one->layout.released && !one->faulty;
                               });
  };
  const Pairing* best = &pairings[0];
  if (const auto released = std::ranges::find_if(pairings, is_released);
      released != pairings.end() &&
      (differing(*best, *released) >= 0 ||
       (released->agreement > 0 && released->agreement >= best->agreement)))
    best = &*released;
  for (int i = 0; i < files; ++i) {
    const Candidate& chosen = *best->of[i];
    const bool backed =
        !InventsNames(chosen.layout) &&
        (best->agreement >= 0.5 || chosen.merit + chosen.support >= kPossible);
    if (chosen.merit < kPossible && !backed && !searches[i]->hints.shape &&
        !chosen.faulty && !chosen.sure)
      return Invalid(
          NoLayout(*searches[i])
              .WithRemedy("if it is {layout}, say so",
                          Offer(*searches[i], chosen.layout, chosen.layout)));
  }
  for (const Pairing& rival : pairings) {
    const int i = differing(*best, rival);
    // A faulty layout ends in an error of its own, which says more.
    if (i < 0 || best->of[i]->faulty) continue;
    const Message doubt =
        TwoReadings(*searches[i], best->of[i]->layout, rival.of[i]->layout);
    if (!is_released(*best)) return Invalid(doubt);
    remarks.doubts.push_back(doubt);
    break;
  }
  for (int i = 0; i < files; ++i) {
    LayoutSearch& search = *searches[i];
    search.layout = best->of[i]->layout;
    // "NA" is a name if the other file has it for one.
    const NameSets& other = best->of[1 - i]->names;
    for (const std::string& key : OwnerOf(search.rules.role) == Side::kArms
                                      ? other.players
                                      : other.arms) {
      if (search.layout.has_lists() && IsBlankWord(key))
        search.layout.real_names.push_back(key);
    }
    for (const std::string& key : other.players) {
      if (search.layout.is_matrix() && IsSeatsLabel(key))
        search.layout.real_names.push_back(key);
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::Status ChooseLayouts(LayoutSearch& first, LayoutSearch* second,
                           Remarks& remarks) {
  return second == nullptr
             ? ChooseLayout(first, {}, remarks)
             : Choose({&first, second}, second->candidates, remarks);
}

absl::Status ChooseLayout(LayoutSearch& search, const NameSets& known,
                          Remarks& remarks) {
  return Choose({&search, nullptr}, {{.names = known}}, remarks);
}

}  // namespace stablemate
