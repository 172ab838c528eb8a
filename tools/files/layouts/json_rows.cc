#include "tools/files/layouts/json_rows.h"

#include <algorithm>
#include <deque>
#include <iterator>
#include <nlohmann/json.hpp>
#include <string>
#include <utility>
#include <vector>

#include "absl/container/flat_hash_map.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"
#include "engine/market/market.h"
#include "tools/files/layouts/headings.h"
#include "tools/files/layouts/json_limits.h"
#include "tools/files/tables/cell_text.h"
#include "tools/files/tables/names.h"

namespace stablemate {
namespace {

// Unlike the library's own tree, this keeps lines, order and digits.
struct JsonValue {
  enum Kind { kScalar, kList, kObject } kind = kScalar;
  uint32_t line = 0;
  std::string key;
  std::string text;
  std::vector<JsonValue> items;
};

// Counts the lines that the parser passes.
struct Cursor {
  using iterator_category = std::input_iterator_tag;
  using value_type = char;
  using difference_type = std::ptrdiff_t;
  using pointer = const char*;
  using reference = const char&;

  reference operator*() const { return *at; }
  Cursor& operator++() {
    lines->Pass(*at++);
    return *this;
  }
  bool operator==(const Cursor&) const = default;

  const char* at;
  LineCounter* lines;
};

class TreeBuilder : public nlohmann::json_sax<nlohmann::json> {
 public:
  absl::StatusOr<JsonValue> Parse(const std::string& file,
                                  std::string_view text) {
    const bool parsed =
        nlohmann::json::sax_parse(Cursor{text.data(), &lines_},
                                  Cursor{text.data() + text.size(), &lines_},
                                  this, nlohmann::json::input_format_t::json,
                                  /*strict=*/true, /*ignore_comments=*/true);
    if (!parsed)
      return Place{file, lines_.line()}.Error(
          "bad_json", "not valid JSON: {cause}", Printable(error_));
    return std::move(open_.back().items.at(0));
  }

  bool null() override { return Add(""); }
  bool boolean(bool value) override { return Add(value ? "true" : "false"); }
  bool number_integer(int64_t value) override {
    return Add(absl::StrCat(value));
  }
  bool number_unsigned(uint64_t value) override {
    return Add(absl::StrCat(value));
  }
  bool number_float(double, const std::string& digits) override {
    return Add(digits);
  }
  bool string(std::string& text) override { return Add(std::move(text)); }
  bool binary(binary_t&) override { return false; }
  bool key(std::string& key) override {
    key_ = std::move(key);
    return true;
  }
  bool start_object(size_t) override { return Open(JsonValue::kObject); }
  bool start_array(size_t) override { return Open(JsonValue::kList); }
  bool end_object() override { return end_array(); }
  bool end_array() override {
    JsonValue done = std::move(open_.back());
    open_.pop_back();
    open_.back().items.push_back(std::move(done));
    return true;
  }
  bool parse_error(size_t, const std::string&,
                   const nlohmann::json::exception& error) override {
    // The message opens with the library's code for the error, and the place.
    const std::string_view message = error.what();
    error_ = message.substr(message.find(": ") + 2, 200);
    return false;
  }

 private:
  JsonValue Next(JsonValue::Kind kind) {
    return {kind, static_cast<uint32_t>(lines_.line()),
            std::exchange(key_, "")};
  }
  bool Add(std::string text) {
    open_.back().items.emplace_back(Next(JsonValue::kScalar)).text =
        std::move(text);
    return true;
  }
  bool Open(JsonValue::Kind kind) {
    open_.push_back(Next(kind));
    return true;
  }

  LineCounter lines_;
  std::vector<JsonValue> open_{1};
  std::string key_;
  std::string error_;
};

class JsonRows : public RowSource {
 public:
  JsonRows(std::string file, JsonValue root, Side owner,
           const char* scalar_heading)
      : file_(std::move(file)),
        root_(std::move(root)),
        keyed_(root_.kind == JsonValue::kObject) {
    const std::string own = SideWord(owner);
    const std::string other = SideWord(Opposite(owner));
    const JsonValue& first = root_.items.front();
    const auto has_list = [](const JsonValue& entry) {
      return entry.kind == JsonValue::kList ||
             std::ranges::count(entry.items, JsonValue::kList,
                                &JsonValue::kind) > 0;
    };
    has_lists_ = std::ranges::any_of(root_.items, has_list);
    is_pairs_ = keyed_ && first.kind == JsonValue::kObject && !has_lists_;
    if (!keyed_ && first.kind != JsonValue::kObject) return;
    Row& header = ready_.emplace_back();
    if (is_pairs_) {
      // Only likely: other files' names may show that the sides are swapped.
      for (const std::string& heading :
           {own + " name", other + " name", std::string("number")})
        header.Add(heading);
      return;
    }
    if (keyed_) header.Add(own);
    if (first.kind == JsonValue::kScalar && !has_lists_)
      header.Add(scalar_heading);
    constexpr size_t kMostFields = 64;
    for (const JsonValue& entry : root_.items) {
      for (const JsonValue& field : entry.items) {
        if (entry.kind == JsonValue::kObject &&
            field.kind != JsonValue::kList && fields_.size() < kMostFields &&
            fields_.emplace(field.key, fields_.size()).second)
          header.Add(field.key);
      }
    }
    if (has_lists_) header.Add("choice 1");
  }

  absl::StatusOr<const Row*> Next() override {
    if (std::exchange(started_, true) && !ready_.empty()) ready_.pop_front();
    while (ready_.empty() && next_ < root_.items.size()) {
      RETURN_IF_ERROR(AddRows(std::exchange(root_.items[next_++], {})));
      std::erase_if(ready_, [](const Row& row) { return row.size() == 0; });
    }
    return ready_.empty() ? nullptr : &ready_.front();
  }

 private:
  absl::Status AddCell(const JsonValue& value, Row& row) const {
    if (value.kind != JsonValue::kScalar ||
        value.text.find('\0') != std::string::npos) {
      return Place{file_, value.line}.Error(
          Message("unknown_json_shape",
                  "this JSON is of no shape that can be read")
              .WithRemedy(
                  "write {short_example} or {long_example}",
                  R"({"oak": ["ida", "jon"], ...})",
                  R"({"arms": [{"name": "oak", "ranking": ["ida", "jon"]}, ...]})"));
    }
    row.Add(value.text, /*quoted=*/true);
    return absl::OkStatus();
  }

  Row& StartRow(const JsonValue& entry, int64_t line) {
    Row& row = ready_.emplace_back();
    row.Start(line);
    if (keyed_) row.Add(entry.key, /*quoted=*/true);
    return row;
  }

  absl::Status AddRows(const JsonValue& entry) {
    if (entry.key.size() > 2 * kMaxNameBytes)
      return Place{file_, entry.line}.OverLimit(kMaxNameBytes,
                                                "bytes in a name");
    if (std::ssize(entry.items) > kMaxPlayers)
      return Place{file_, entry.line}.OverLimit(kMaxPlayers, "names");
    if (is_pairs_ && entry.kind == JsonValue::kObject) {
      for (const JsonValue& field : entry.items) {
        Row& row = StartRow(entry, field.line);
        row.Add(field.key, /*quoted=*/true);
        RETURN_IF_ERROR(AddCell(field, row));
      }
      return absl::OkStatus();
    }
    Row& row = StartRow(entry, entry.line);
    // A list that is known by its position must keep its row.
    if (!keyed_ && entry.kind == JsonValue::kList && entry.items.empty())
      row.Add("null");
    if (entry.kind == JsonValue::kScalar) return AddCell(entry, row);
    const JsonValue* list = entry.kind == JsonValue::kList ? &entry : nullptr;
    const JsonValue empty;
    std::vector<const JsonValue*> cells(fields_.size(), &empty);
    for (const JsonValue& field :
         entry.kind == JsonValue::kObject ? entry.items : empty.items) {
      if (field.kind == JsonValue::kList && list == nullptr) {
        list = &field;
      } else if (field.kind == JsonValue::kList) {
        return AddCell(field, row);
      } else if (fields_.contains(field.key)) {
        cells[fields_[field.key]] = &field;
      }
    }
    for (const JsonValue* cell : cells) RETURN_IF_ERROR(AddCell(*cell, row));
    for (const JsonValue& item : (list != nullptr ? *list : empty).items)
      RETURN_IF_ERROR(AddCell(item, row));
    return absl::OkStatus();
  }

  std::string file_;
  JsonValue root_;
  bool keyed_;
  bool has_lists_ = false;
  bool is_pairs_ = false;
  absl::flat_hash_map<std::string, size_t> fields_;  // Of the records.
  std::deque<Row> ready_;  // The first is the one that Next() last returned.
  size_t next_ = 0;
  bool started_ = false;
};

// The table, if `root` holds whole tables by name: the one under `key`, or the
// only one.
absl::StatusOr<JsonValue> Unwrapped(JsonValue root, const std::string& key,
                                    const Place& place) {
  if (root.kind != JsonValue::kObject) return root;
  const auto is_table = [](const JsonValue& value) {
    return value.kind == JsonValue::kList
               ? std::ranges::count(value.items, JsonValue::kObject,
                                    &JsonValue::kind) > 0
               : std::ranges::count_if(value.items, [](const JsonValue& item) {
                   return item.kind != JsonValue::kScalar;
                 }) > 1;
  };
  if (std::ranges::none_of(root.items, is_table)) return root;
  std::vector<std::string> keys;
  for (JsonValue& table : root.items) {
    if (table.key == key || root.items.size() == 1) return std::move(table);
    keys.push_back(table.key);
  }
  return place.Error(
      Message("several_json_tables", "the JSON holds several tables: {keys}",
              ListOfNames(keys))
          .WithRemedy("choose one with {option}", Option{"sheet", "KEY"}));
}

// Without a Markdown code fence or lines of comment above it.
std::string_view FromFirstValue(std::string_view text) {
  while ((text = TrimBlanks(text)).starts_with("```") ||
         text.starts_with("//") || text.starts_with('#'))
    text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
  return text;
}

}  // namespace

bool LooksLikeJson(std::string_view text) {
  text = FromFirstValue(text);
  if (!text.starts_with('{') && !text.starts_with('[')) return false;
  const bool is_list = text.starts_with('[');
  text = TrimBlanks(text.substr(1));
  return text.empty() || text.find_first_of(is_list ? "{[\"]" : "\"'}") == 0 ||
         (!is_list &&
          (text.starts_with("arms") || text.starts_with("players")));
}

absl::StatusOr<Table> JsonTable(TextFile& file, Side owner,
                                const std::string& key,
                                const char* scalar_heading) {
  RETURN_IF_ERROR(ReadWholeJson(file, /*is_market_message=*/false));
  const std::string_view text = TrimBlanks(file.text());
  if (text.starts_with("```") || text.starts_with('#'))
    return Place{file.name(), 1}.Error(
        Message("text_around_json",
                "this is JSON, but with a code fence or a comment around it")
            .WithRemedy("delete that"));
  ASSIGN_OR_RETURN(JsonValue root,
                   TreeBuilder().Parse(file.name(), file.text()));
  ASSIGN_OR_RETURN(root, Unwrapped(std::move(root), key, {file.name()}));
  if (root.items.empty())
    return Place{file.name()}.Error("empty_file", "the JSON is empty");
  const bool has_header = root.kind == JsonValue::kObject ||
                          root.items[0].kind == JsonValue::kObject;
  ASSIGN_OR_RETURN(
      Table table,
      Table::FromRows(file.name(),
                      std::make_unique<JsonRows>(file.name(), std::move(root),
                                                 owner, scalar_heading)));
  table.has_header = has_header;
  if (has_header) table.header = 0;
  table.format = "JSON";
  return table;
}

}  // namespace stablemate
