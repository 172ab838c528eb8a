#include "tools/files/tables/row_splitter.h"

#include <csv.h>

#include <algorithm>
#include <utility>

#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

// Without strictness, one stray quote would silently join rows.
constexpr unsigned char kStrict = CSV_STRICT | CSV_STRICT_FINI | CSV_REPALL_NL;
absl::Status UnclosedQuote(const Place& place) {
  return place.Error("unclosed_quote",
                     "a quote that opens in this row is never closed");
}

}  // namespace

RowSplitter::RowSplitter(std::string file, char delimiter)
    : file_(std::move(file)),
      delimiter_(delimiter),
      parser_(new csv_parser, [](csv_parser* parser) {
        csv_free(parser);
        delete parser;
      }) {
  csv_init(parser_.get(), kStrict);
  csv_set_delim(parser_.get(), delimiter);
  csv_set_blk_size(parser_.get(), 1 << 16);
}

absl::StatusOr<bool> RowSplitter::Split(std::string_view& text) {
  // libcsv tells neither where a row ends nor whether a cell was quoted, so it
  // is fed each cell and each separator apart.
  while (!text.empty()) {
    if (row_ended_) {
      StartRow();
      if (TakePlainLine(text)) {
        if (row_.size() > 0) return true;
        continue;
      }
    }
    const size_t plain =
        std::ranges::find_if(text,
                             [this](char c) {
                               return c == delimiter_ || c == '\n' || c == '\r';
                             }) -
        text.begin();
    const std::string_view piece = text.substr(0, std::max<size_t>(plain, 1));
    text.remove_prefix(piece.size());
    RETURN_IF_ERROR(Feed(piece));
    lines_.Pass(piece.back());
    if (row_ended_ && row_.size() > 0) return true;
  }
  return false;
}

bool RowSplitter::TakePlainLine(std::string_view& text) {
  const std::string_view start = text.substr(0, kMaxRowCells);
  const size_t end =
      std::ranges::find_if(
          start, [](char c) { return c == '\n' || c == '\r' || c == '"'; }) -
      start.begin();
  if (end == start.size() || start[end] == '"') return false;
  for (size_t at = 0; at <= end;) {
    const size_t next =
        std::min(start.substr(0, end).find(delimiter_, at), end);
    row_.Add(start.substr(at, next - at));
    at = next + 1;
  }
  if (end > 0) lines_.Pass(start[end - 1]);
  lines_.Pass(start[end]);
  text.remove_prefix(end + 1);
  row_ended_ = true;
  return true;
}

absl::StatusOr<bool> RowSplitter::Finish() {
  if (row_ended_) StartRow();
  if (csv_fini(parser_.get(), OnCell, OnRowEnd, this) != 0) {
    return UnclosedQuote({file_, row_.line()});
  }
  return row_ended_ && row_.size() > 0;
}

absl::Status RowSplitter::Feed(std::string_view piece) {
  csv_parser* parser = parser_.get();
  const Place place{file_, row_.line()};
  while (true) {
    piece.remove_prefix(
        csv_parse(parser, piece.data(), piece.size(), OnCell, OnRowEnd, this));
    if (piece.empty()) break;
    if (parser->quoted != 0) {
      return place.Error(Message("misplaced_quote",
                                 "a quote in this row is not closed, or text "
                                 "follows the closing quote")
                             .WithRemedy("inside quotes, write a quote twice"));
    }
    // A quote inside an unquoted cell, as in Robert "Bob" Lee, is just text.
    csv_set_opts(parser, CSV_REPALL_NL);
    if (csv_parse(parser, piece.data(), 1, OnCell, OnRowEnd, this) != 1) {
      return place.Error("bad_csv", "{cause}", csv_strerror(csv_error(parser)));
    }
    csv_set_opts(parser, kStrict);
    piece.remove_prefix(1);
  }
  cell_quoted_ = parser->quoted != 0;
  if (parser->entry_pos > kMaxCellBytes) {
    return cell_quoted_ ? UnclosedQuote(place)
                        : place.OverLimit(kMaxCellBytes, "bytes in one cell");
  }
  if (row_.added() > kMaxRowCells) {
    return place.OverLimit(kMaxRowCells, "cells in one row");
  }
  if (row_.bytes() > kMaxRowBytes) {
    return place.OverLimit(kMaxRowBytes, "bytes in one row");
  }
  return absl::OkStatus();
}

void RowSplitter::StartRow() {
  row_.Start(lines_.line());
  row_ended_ = false;
}

void RowSplitter::OnCell(void* data, size_t size, void* self) {
  auto& splitter = *static_cast<RowSplitter*>(self);
  splitter.row_.Add({static_cast<const char*>(data), size},
                    splitter.cell_quoted_);
}

void RowSplitter::OnRowEnd(int /*terminator*/, void* self) {
  auto& splitter = *static_cast<RowSplitter*>(self);
  splitter.row_.set_last_line(splitter.lines_.line());
  splitter.row_ended_ = true;
}

}  // namespace stablemate
