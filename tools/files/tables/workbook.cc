#include "tools/files/tables/workbook.h"

#include <algorithm>
#include <charconv>
#include <deque>
#include <functional>
#include <map>
#include <utility>

#include "absl/container/flat_hash_map.h"
#include "absl/strings/ascii.h"
#include "engine/base/status_macros.h"
#include "tools/files/tables/archive.h"
#include "tools/files/tables/cell_format.h"

namespace stablemate {

// What the sheets share.
struct Workbook::Contents {
  Archive archive;
  std::string strings;
  std::vector<uint32_t> string_ends;
  std::vector<CellFormat> styles;
  bool dates_from_1904 = false;
  // One string can stand in any number of cells, so these are counted too.
  int64_t cell_bytes = 0;
};

namespace {

constexpr size_t kMaxParts = 10'000;
constexpr int kMaxColumns = 1 << 14;

// -1 for anything else.
int WholeNumber(std::string_view text) {
  int number = -1;
  std::from_chars(text.data(), text.data() + text.size(), number);
  return std::max(number, -1);
}

absl::Status ForEachTag(const Archive& archive, const std::string& part,
                        std::function<absl::Status(const XmlTag&)> visit) {
  struct Tags : XmlHandler {
    absl::Status Open(const XmlTag& tag) override { return visit(tag); }
    std::function<absl::Status(const XmlTag&)> visit;
  } tags;
  tags.visit = std::move(visit);
  return archive.Parse(part, tags);
}

struct Relation {
  std::string type;  // The last word of its URI.
  std::string part;
};
using Relations = std::map<std::string, Relation, std::less<>>;

// The parts that `part` refers to, by id. The archive's own are those of "".
absl::StatusOr<Relations> ReadRelations(const Archive& archive,
                                        const std::string& part) {
  const std::string folder = part.substr(0, part.rfind('/') + 1);
  const std::string list =
      absl::StrCat(folder, "_rels/", part.substr(folder.size()), ".rels");
  Relations relations;
  if (!archive.Has(list)) return relations;
  RETURN_IF_ERROR(ForEachTag(archive, list, [&](const XmlTag& tag) {
    const std::string_view type = tag["Type"];
    const std::string target(tag["Target"]);
    relations[std::string(tag["Id"])] = {
        std::string(type.substr(type.rfind('/') + 1)),
        target.starts_with('/') ? target.substr(1) : folder + target};
    return relations.size() > kMaxParts
               ? Place{archive.file()}.OverLimit(kMaxParts, "parts")
               : absl::OkStatus();
  }));
  return relations;
}

std::string PartOfType(const Relations& relations, std::string_view type) {
  for (const auto& [id, relation] : relations) {
    if (relation.type == type) return relation.part;
  }
  return "";
}

absl::Status ReadStyles(const std::string& part, Workbook::Contents& book) {
  absl::flat_hash_map<int, CellFormat> custom;
  bool of_cells = false;
  return ForEachTag(book.archive, part, [&](const XmlTag& tag) {
    const int id = WholeNumber(tag["numFmtId"]);
    if (tag.name.ends_with("Xfs")) of_cells = tag.name == "cellXfs";
    if (tag.name == "numFmt")
      custom[id] = CellFormat::FromCode(tag["formatCode"]);
    if (tag.name == "xf" && of_cells)
      book.styles.push_back(custom.contains(id) ? custom[id]
                                                : CellFormat::BuiltIn(id));
    return absl::OkStatus();
  });
}

// Gathers a cell's or a string's text, which may come in several runs.
class TextHandler : public XmlHandler {
 public:
  explicit TextHandler(Workbook::Contents& book) : book_(book) {}

  absl::Status Text(std::string_view text) override {
    if (in_text_) text_ += text;
    return text_.size() > kMaxCellBytes
               ? Place{book_.archive.file()}.OverLimit(kMaxCellBytes,
                                                       "bytes in one cell")
               : absl::OkStatus();
  }

 protected:
  void Pass(std::string_view tag, bool opens) {
    // A guide to pronunciation, which the cell does not show.
    if (tag == "rPh") in_guide_ = opens;
    in_text_ = opens && !in_guide_ && (tag == "t" || tag == "v");
  }

  Workbook::Contents& book_;
  std::string text_;

 private:
  bool in_text_ = false;
  bool in_guide_ = false;
};

class SharedStrings : public TextHandler {
 public:
  using TextHandler::TextHandler;

  absl::Status Open(const XmlTag& tag) override {
    Pass(tag.name, true);
    return absl::OkStatus();
  }

  absl::Status Close(std::string_view tag) override {
    Pass(tag, false);
    if (tag == "si") {
      book_.strings += Unescaped(std::exchange(text_, ""));
      book_.string_ends.push_back(book_.strings.size());
    }
    return absl::OkStatus();
  }
};

class SheetRows : public TextHandler, public RowSource {
 public:
  explicit SheetRows(std::shared_ptr<Workbook::Contents> book)
      : TextHandler(*book), owner_(std::move(book)) {}

  absl::Status Start(const std::string& part) {
    ASSIGN_OR_RETURN(part_, book_.archive.Start(part, *this));
    return absl::OkStatus();
  }

  absl::StatusOr<const Row*> Next() override {
    if (!ready_.empty()) ready_.pop_front();
    while (ready_.empty()) {
      ASSIGN_OR_RETURN(const bool more, part_->ParseMore());
      if (!more) return nullptr;
    }
    return &ready_.front();
  }

  absl::Status Open(const XmlTag& tag) override {
    Pass(tag.name, true);
    if (tag.name == "row") {
      line_ = std::max<int64_t>(WholeNumber(tag["r"]), line_ + 1);
      row_.Start(line_);
      column_ = -1;
    } else if (tag.name == "c") {
      int column = 0;
      for (const char c : tag["r"].substr(0, 4)) {
        if (absl::ascii_isupper(c)) column = 26 * column + c - 'A' + 1;
      }
      column_ = std::max(column - 1, column_ + 1);
      if (column_ >= kMaxColumns)
        return place().OverLimit(kMaxColumns, "columns");
      type_ = tag["t"];
      style_ = std::max(WholeNumber(tag["s"]), 0);
      has_formula_ = false;
      text_.clear();
    }
    has_formula_ |= tag.name == "f";
    return absl::OkStatus();
  }

  absl::Status Close(std::string_view tag) override {
    Pass(tag, false);
    if (tag == "row" && row_.size() > 0)
      ready_.push_back(std::exchange(row_, {}));
    if (tag != "c") return absl::OkStatus();
    ASSIGN_OR_RETURN(const std::string cell, Cell());
    if (cell.empty()) return absl::OkStatus();
    const int gap = std::max(column_ - row_.added(), 0);
    book_.cell_bytes +=
        std::ssize(cell) + int64_t{sizeof(uint32_t)} * (gap + 1);
    if (book_.cell_bytes > kMaxUnpackedBytes)
      return place().OverLimit(kMaxUnpackedBytes,
                               "bytes in the workbook's cells");
    for (int i = 0; i < gap; ++i) row_.Add("");
    row_.Add(cell);
    return row_.bytes() > kMaxRowBytes
               ? place().OverLimit(kMaxRowBytes, "bytes in one row")
               : absl::OkStatus();
  }

 private:
  Place place() const { return {book_.archive.file(), line_}; }

  absl::StatusOr<std::string> Cell() const {
    if (text_.empty() && has_formula_ && type_ != "str") {
      return place().Error(
          Message("formula_without_value",
                  "the formula in column {column} has no saved value",
                  column_ + 1)
              .WithRemedy(
                  "open the workbook in a spreadsheet program, and save it"));
    }
    if (text_.empty()) return "";
    if (type_ == "b") return text_ == "0" ? "FALSE" : "TRUE";
    if (type_ == "s") {
      const int index = WholeNumber(text_);
      if (index < 0 || index >= std::ssize(book_.string_ends))
        return place().Error("workbook_damaged",
                             "the workbook is damaged: a cell's text is lost");
      const uint32_t start = index == 0 ? 0 : book_.string_ends[index - 1];
      return book_.strings.substr(start, book_.string_ends[index] - start);
    }
    if (!type_.empty() && type_ != "n") return Unescaped(text_);
    return (style_ < std::ssize(book_.styles) ? book_.styles[style_]
                                              : CellFormat())
        .Show(text_, book_.dates_from_1904);
  }

  std::shared_ptr<Workbook::Contents> owner_;
  std::unique_ptr<XmlPart> part_;
  std::deque<Row> ready_;  // The first is the one that Next() last returned.
  Row row_;
  int64_t line_ = 0;
  int column_ = -1;
  std::string type_;
  int style_ = 0;
  bool has_formula_ = false;
};

}  // namespace

absl::StatusOr<Workbook> Workbook::Open(std::string file, std::string bytes) {
  Workbook workbook;
  workbook.contents_ = std::make_shared<Contents>();
  Contents& book = *workbook.contents_;
  ASSIGN_OR_RETURN(book.archive,
                   Archive::Open(std::move(file), std::move(bytes)));
  const Place place{book.archive.file()};
  ASSIGN_OR_RETURN(const Relations top, ReadRelations(book.archive, ""));
  const std::string main = PartOfType(top, "officeDocument");
  ASSIGN_OR_RETURN(const Relations parts, ReadRelations(book.archive, main));
  if (main.ends_with(".xml")) {
    RETURN_IF_ERROR(ForEachTag(book.archive, main, [&](const XmlTag& tag) {
      book.dates_from_1904 |=
          tag["date1904"] == "1" || tag["date1904"] == "true";
      const auto part = parts.find(tag["id"]);
      if (tag.name == "sheet" && part != parts.end() &&
          part->second.type == "worksheet") {
        const auto is_same = [&](const Sheet& sheet) {
          return sheet.part == part->second.part;
        };
        if (std::ranges::any_of(workbook.sheets_, is_same))
          return place.Error("workbook_damaged",
                             "the workbook is damaged: it lists a sheet twice");
        workbook.sheets_.push_back({Unescaped(tag["name"]), part->second.part,
                                    tag["state"].ends_with("idden")});
      }
      return absl::OkStatus();
    }));
  }
  if (workbook.sheets_.empty())
    return place.Error(
        Message("not_a_workbook",
                "the file is a zip archive, but no .xlsx workbook")
            .WithRemedy("save the table as .xlsx or CSV"));
  if (const std::string part = PartOfType(parts, "styles");
      book.archive.Has(part))
    RETURN_IF_ERROR(ReadStyles(part, book));
  if (const std::string part = PartOfType(parts, "sharedStrings");
      book.archive.Has(part)) {
    SharedStrings strings(book);
    RETURN_IF_ERROR(book.archive.Parse(part, strings));
  }
  return workbook;
}

absl::StatusOr<std::unique_ptr<RowSource>> Workbook::Rows(
    const Sheet& sheet) const {
  auto rows = std::make_unique<SheetRows>(contents_);
  RETURN_IF_ERROR(rows->Start(sheet.part));
  return rows;
}

}  // namespace stablemate
