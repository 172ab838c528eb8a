#include "tools/files/layouts/headings.h"

#include <algorithm>
#include <charconv>
#include <vector>

#include "absl/strings/ascii.h"
#include "absl/strings/str_replace.h"
#include "tools/files/tables/cell_text.h"

namespace stablemate {
namespace {

using Words = std::vector<std::string>;

// Each list has a space before and after every word.
constexpr std::string_view kPlayers =
    " player student applicant candidate resident doctor intern mentee user "
    "worker participant"
    " person people pupil employee volunteer customer respondent trainee "
    "learner child ";
constexpr std::string_view kArms =
    " arm lab laboratory project school hospital college university programme "
    "program mentor"
    " supervisor advisor adviser professor course item job firm company "
    "employer team centre"
    " center site clinic host placement topic workshop ";
constexpr std::string_view kChoices =
    " choice choise pick preference pref wish rank ranked priority wunsch wahl "
    "choix voeu vœu opción opcion opção keuze scelta ";
constexpr std::string_view kLists =
    " choice choices picks preference preferences pref prefs wishes ranking "
    "rankings ranked list order ";
constexpr std::string_view kRanks =
    " rank ranks ranking rankings rang rango classement ";
constexpr std::string_view kCosts = " cost costs distance lottery ";
constexpr std::string_view kScores =
    " score scores rating ratings rate mean means reward rewards utility "
    "utilities weight"
    " points stars average avg satisfaction bid bids interest interested votes "
    "keen punkte bewertung puntos puntuación ";
constexpr std::string_view kUnclear =
    " preference preferences pref priority choice order position value ";
constexpr std::string_view kCapacities =
    " capacity capacities seats places slots spots quota vacancies openings "
    "positions spaces plätze plaetze kapazität capacité capacidad cupos plazas "
    "vagas posti 名额 ";
constexpr std::string_view kNames =
    " name id code email username number nom nombre naam ";
constexpr std::string_view kAttributes =
    " id year age gpa grade semester cohort gender timestamp starttime "
    "completiontime postcode ";
constexpr std::string_view kBest = " best highest most top favourite favorite ";
constexpr std::string_view kWorst = " worst lowest least ";
constexpr std::string_view kOrdinals[] = {
    "first",   "second", "third", "fourth", "fifth",    "sixth",
    "seventh", "eighth", "ninth", "tenth",  "eleventh", "twelfth"};

bool IsIn(std::string_view list, std::string_view word) {
  if (word.empty()) return false;
  for (size_t at = 0; (at = list.find(word, at + 1)) != list.npos;) {
    if (list[at - 1] == ' ' && list[at + word.size()] == ' ') return true;
  }
  return false;
}

bool HasAny(const Words& words, std::string_view list) {
  return std::ranges::any_of(
      words, [&](const std::string& word) { return IsIn(list, word); });
}

// In lower case. "maxStudents2" has three, and "1st" is one.
Words WordsOf(std::string_view text) {
  constexpr size_t kMostBytes = 1000;
  Words words;
  char last = ' ';
  const auto in_word = [](char c) {
    return absl::ascii_isalnum(c) || !absl::ascii_isascii(c);
  };
  for (const char c : TrimBlanks(text.substr(0, kMostBytes))) {
    if (in_word(c)) {
      if (!in_word(last) ||
          (absl::ascii_islower(last) && absl::ascii_isupper(c)) ||
          (absl::ascii_isdigit(c) && !absl::ascii_isdigit(last)))
        words.emplace_back();
      words.back() += absl::ascii_tolower(c);
    }
    last = c;
  }
  return words;
}

// 0 unless `word` is a number, followed by one of `endings`.
int NumberOf(std::string_view word, std::string_view endings) {
  int number = 0;
  const char* end =
      std::from_chars(word.data(), word.data() + word.size(), number).ptr;
  const std::string_view ending = word.substr(end - word.data());
  return (endings.empty() ? ending.empty() : IsIn(endings, ending)) ? number
                                                                    : 0;
}

int OrdinalOf(std::string_view word) {
  const auto* found = std::ranges::find(kOrdinals, word);
  return found != std::end(kOrdinals) ? static_cast<int>(found - kOrdinals) + 1
                                      : NumberOf(word, " st nd rd th ");
}

// -1 for "pref 0", which comes before the others.
int ChoiceOf(const Words& words) {
  if (words.size() == 1) return OrdinalOf(words[0]);
  if (!HasAny(words, kChoices) &&
      !HasAny(words, " option preferred favourite favorite "))
    return 0;
  for (size_t i = 0; i < words.size(); ++i) {
    const bool starts_name = i + 1 < words.size() && words[i + 1] == "name";
    const bool says_order = i > 0 && IsIn(kBest, words[i - 1]);
    if (OrdinalOf(words[i]) > 0 && !starts_name && !says_order)
      return OrdinalOf(words[i]);
  }
  for (size_t i = 0; i + 1 < words.size(); ++i) {
    const bool starts_range =
        i + 2 < words.size() &&
        (words[i + 2] == "to" || NumberOf(words[i + 2], "") > 0);
    if (starts_range) return 0;
    if (IsIn(kChoices, words[i]) && words[i + 1] == "0") return -1;
    if (IsIn(kChoices, words[i]) && NumberOf(words[i + 1], "") > 0)
      return NumberOf(words[i + 1], "");
    if (IsIn(kChoices, words[i + 1]) && NumberOf(words[i], "") > 0 &&
        words.size() == 2)
      return NumberOf(words[i], "");
  }
  return 0;
}

// From a phrase such as "1 = best", "5 is best" or "lower is better".
Measure StatedMeasure(std::string_view text) {
  const Words words =
      WordsOf(absl::StrReplaceAll(std::string(text), {{"=", " is "}}));
  for (size_t i = 0; i + 1 < words.size(); ++i) {
    size_t next = i + 1;
    while (next + 1 < words.size() &&
           IsIn(" is being the your for means ", words[next]))
      ++next;
    // Without a verb, as in "your 3 favourite labs", a number only counts them.
    if (!IsIn(" is being means for ", words[i + 1]) &&
        !(words[i] == "1" && words[next] == "best"))
      continue;
    const bool low = IsIn(" 0 1 lower smaller low ", words[i]);
    if (!low && !IsIn(" higher larger high ", words[i]) &&
        NumberOf(words[i], "") == 0)
      continue;
    if (next + 1 < words.size() && IsIn(kCosts, words[next + 1])) continue;
    if (IsIn(kBest, words[next]) || words[next] == "better")
      return low ? Measure::kLower : Measure::kHigher;
    if (IsIn(kWorst, words[next]))
      return low ? Measure::kHigher : Measure::kLower;
  }
  return Measure::kNone;
}

Measure MeasureOf(const Words& words) {
  const bool rank = HasAny(words, kRanks);
  const bool score = HasAny(words, kScores);
  if (rank != score) return rank ? Measure::kRank : Measure::kHigher;
  if (HasAny(words, kCosts)) return Measure::kCost;
  return rank || HasAny(words, kUnclear) ? Measure::kUnclear : Measure::kNone;
}

std::optional<Side> SideOf(const Words& words) {
  for (const std::string& word : words) {
    const std::string_view singular = std::string_view{word}.substr(
        0, word.size() - (word.ends_with('s') ? 1 : 0));
    if (IsIn(kPlayers, singular)) return Side::kPlayers;
    if (IsIn(kArms, singular)) return Side::kArms;
  }
  return std::nullopt;
}

// 3 for the keys "choice3" and "3rdchoice"; 1 for "choice" and "choices".
int DocumentedChoice(std::string_view key) {
  constexpr std::string_view kWord = "choice";
  if (key == kWord || key == "choices") return 1;
  if (key.starts_with(kWord))
    return key == "choice0" ? -1 : NumberOf(key.substr(kWord.size()), "");
  return key.ends_with(kWord)
             ? NumberOf(key.substr(0, key.size() - kWord.size()),
                        " st nd rd th ")
             : 0;
}

}  // namespace

std::optional<Heading> HeadingOfRole(std::string_view role) {
  const std::string key = HeaderKey(role);
  Heading heading{.role = key};
  if (key == "player" || key == "arm") {
    heading.side = key == "arm" ? Side::kArms : Side::kPlayers;
  } else if (key == "score" || key == "mean" || key == "reward" ||
             key == "rank") {
    heading.measure = key == "rank" ? Measure::kLower : Measure::kHigher;
  } else if (key == "armmean" || key == "armreward") {
    heading.role = key == "armmean" ? "arm_mean" : "arm_reward";
  } else if (key == "capacity") {
    heading.capacity = true;
  } else if (key != "choice" && key != "list" && key != "ignore") {
    return std::nullopt;
  }
  return heading;
}

Heading ReadHeading(std::string_view cell) {
  const std::string key = HeaderKey(cell);
  if (const int choice = DocumentedChoice(key); choice != 0) {
    const bool numbered = key != "choice" && key != "choices";
    return {.role = "choice",
            .measure = numbered ? Measure::kNone : Measure::kUnclear,
            .choice = choice,
            .list = !numbered};
  }
  if (key != "list" && key != "ignore") {
    if (std::optional<Heading> documented = HeadingOfRole(key))
      return *documented;
  }
  const Words words = WordsOf(cell);
  Heading heading{.side = SideOf(words), .measure = StatedMeasure(cell)};
  // In a form's grid, the question is the same in every column, and the part in
  // brackets tells them apart.
  const size_t bracket =
      TrimBlanks(cell).ends_with(']') ? cell.rfind('[') : cell.npos;
  if (bracket != cell.npos) {
    heading.choice = ChoiceOf(WordsOf(cell.substr(bracket)));
  } else if (heading.measure == Measure::kNone) {
    heading.choice = ChoiceOf(words);
  }
  if (heading.choice != 0)
    return {.choice = heading.choice, .bare = words.size() == 1};
  if (heading.measure == Measure::kNone) heading.measure = MeasureOf(words);
  if (bracket != cell.npos) return {.measure = heading.measure};
  heading.list = HasAny(words, kLists);
  heading.capacity = IsSeatsLabel(cell) ||
                     (key.starts_with("howmany") &&
                      (heading.side || HasAny(words, kCapacities))) ||
                     (key.starts_with("capac") && words.size() == 1);
  heading.backup =
      HasAny(words, " backup reserve alternative alternate fallback ") ||
      ReadOrdinal(words.empty() ? "" : words.back());
  heading.name = HasAny(words, kNames);
  heading.attribute = IsIn(kAttributes, key) || key.starts_with("unnamed") ||
                      (words.size() == 2 && IsIn(" id number ", words[1]) &&
                       heading.measure == Measure::kNone);
  if (heading.capacity || heading.measure != Measure::kNone)
    heading.side.reset();
  return heading;
}

bool IsSeatsLabel(std::string_view cell) {
  const Words words = WordsOf(cell);
  const auto counts_players = [](const std::string& word) {
    return word.ends_with('s') && SideOf({word}) == Side::kPlayers;
  };
  const auto belongs = [](const std::string& word) {
    return IsIn(kCapacities, word) || SideOf({word}) ||
           IsIn(
               " max maximum limit upper nombre nb de number num no n of "
               "available total "
               "size group per ",
               word);
  };
  const bool counts = HasAny(words, " max maximum limit number num no n ") &&
                      std::ranges::any_of(words, counts_players);
  return std::ranges::all_of(words, belongs) &&
         (HasAny(words, kCapacities) || counts ||
          (words.size() > 1 && HasAny(words, " size ")));
}

std::optional<int> ReadOrdinal(std::string_view cell) {
  const Words words = WordsOf(cell);
  const int number = words.size() <= 2 ? ChoiceOf(words) : 0;
  return number > 0 ? std::optional(number) : std::nullopt;
}

std::optional<int> ReadLabelledNumber(std::string_view cell) {
  const size_t end = cell.find_first_not_of("0123456789");
  const bool labelled = end != cell.npos && end > 0 && end < 3 &&
                        (cell.substr(end).starts_with(" - ") ||
                         cell.substr(end).starts_with(" ("));
  return labelled ? std::optional(NumberOf(cell.substr(0, end), ""))
                  : std::nullopt;
}

}  // namespace stablemate
