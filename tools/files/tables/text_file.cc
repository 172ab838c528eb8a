#include "tools/files/tables/text_file.h"

#include <iconv.h>
#include <uchardet/uchardet.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <optional>

#include "engine/base/quote.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

using namespace std::string_view_literals;

constexpr size_t kChunkBytes = 1 << 16;
absl::Status NotText(const Place& place, const Message& cause) {
  return place.Error(cause.WithRemedy("save it as .xlsx, or as CSV in UTF-8"));
}

struct Signature {
  std::string_view bytes;
  const char* meaning;
};

// UTF-32LE comes before UTF-16LE, with whose mark its own begins.
constexpr Signature kByteOrderMarks[] = {{"\xEF\xBB\xBF", "UTF-8"},
                                         {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                         {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                         {"\xFF\xFE", "UTF-16LE"},
                                         {"\xFE\xFF", "UTF-16BE"}};
constexpr Signature kBinaryFormats[] = {
    {"\xD0\xCF\x11\xE0", "an old .xls workbook, or one with a password"},
    {"\x1F\x8B", "compressed with gzip"},
    {"%PDF-", "a PDF document"}};

bool BeyondAscii(char c) { return static_cast<unsigned char>(c) >= 0x80; }

// In UTF-16, every separator, digit and line end has one zero byte.
const char* UnmarkedUtf16(std::string_view bytes) {
  size_t zeros[2] = {0, 0};
  for (size_t i = 0; i < bytes.size(); ++i) zeros[i % 2] += bytes[i] == 0;
  if (std::max(zeros[0], zeros[1]) <= bytes.size() / 8) return nullptr;
  if (zeros[1] > 4 * zeros[0]) return "UTF-16LE";
  return zeros[0] > 4 * zeros[1] ? "UTF-16BE" : nullptr;
}

// The first stretch between separators that goes beyond ASCII and is UTF-8, or
// is not, as `utf8` asks.
std::optional<std::string_view> FindWord(std::string_view bytes, bool utf8) {
  while (!bytes.empty()) {
    const std::string_view word =
        bytes.substr(0, bytes.find_first_of(",;\t\r\n"));
    if (std::ranges::any_of(word, BeyondAscii) && IsUtf8(word) == utf8) {
      return word;
    }
    bytes.remove_prefix(std::min(bytes.size(), word.size() + 1));
  }
  return std::nullopt;
}

// Whether it has an accented letter in UTF-8. As Windows-1252 that would be a
// capital A with a mark and then a sign, which no word has.
bool HasUtf8Letter(std::string_view bytes) {
  return std::ranges::adjacent_find(bytes, [](char a, char b) {
           return a == '\xC3' && (static_cast<unsigned char>(b) & 0xC0) == 0x80;
         }) != bytes.end();
}

// Western words have an accent here and there; other scripts have whole runs
// of bytes beyond ASCII. On a few names this is surer than uchardet is.
size_t FindOtherScript(std::string_view bytes) {
  int run = 0;
  for (size_t i = 0; i < bytes.size(); ++i) {
    run = BeyondAscii(bytes[i]) && bytes[i] != '\xA0' ? run + 1 : 0;
    if (run == 4) return i;
  }
  return std::string_view::npos;
}

std::string GuessCodePage(std::string_view bytes) {
  const std::shared_ptr<uchardet> detector(uchardet_new(), uchardet_delete);
  uchardet_handle_data(detector.get(), bytes.data(), bytes.size());
  uchardet_data_end(detector.get());
  const std::string guess = uchardet_get_charset(detector.get());
  return guess.empty() || guess == "WINDOWS-1252"
             ? ""
             : " (it may be " + guess + ")";
}

std::FILE* OpenStream(const std::string& path, const Uploads* uploads) {
  if (uploads == nullptr) return std::fopen(path.c_str(), "rbe");
  const auto found = uploads->find(path);
  errno = ENOENT;
  if (found == uploads->end()) return nullptr;
  return fmemopen(const_cast<char*>(found->second.data()), found->second.size(),
                  "r");
}

}  // namespace

absl::StatusOr<TextFile> TextFile::Open(const std::string& path,
                                        std::vector<Message>& warnings,
                                        const Uploads* uploads) {
  TextFile file;
  file.warnings_ = &warnings;
  const bool is_input = path == "-" && uploads == nullptr;
  file.name_ = is_input ? "standard input" : Printable(path);
  if (is_input) {
    file.file_.reset(stdin, [](std::FILE*) {});
  } else if (std::FILE* opened = OpenStream(path, uploads)) {
    file.file_.reset(opened, [](std::FILE* done) { std::fclose(done); });
  } else {
    return Place{file.name_}.Error("cannot_open", "cannot open it: {cause}",
                                   std::strerror(errno));
  }
  RETURN_IF_ERROR(file.ReadBytes());
  file.is_archive_ = file.bytes_.starts_with("PK\x03\x04");
  if (file.is_archive_) return file;
  RETURN_IF_ERROR(file.ReadSignature());
  RETURN_IF_ERROR(file.ReadMore().status());
  return file;
}

absl::StatusOr<std::string> TextFile::TakeArchive(int64_t most_bytes) {
  while (!at_end_) {
    RETURN_IF_ERROR(ReadBytes());
    if (std::ssize(bytes_) > most_bytes)
      return Place{name_}.OverLimit(most_bytes, "bytes in the workbook");
  }
  return std::move(bytes_);
}

absl::StatusOr<bool> TextFile::ReadMore() {
  if (bytes_.size() < kChunkBytes) RETURN_IF_ERROR(ReadBytes());
  if (bytes_.empty()) return false;
  if (!converter_ && std::ranges::any_of(bytes_, BeyondAscii)) {
    RETURN_IF_ERROR(SettleEncoding());
  }
  RETURN_IF_ERROR(Decode());
  return true;
}

absl::Status TextFile::ReadBytes() {
  if (at_end_) return absl::OkStatus();
  const size_t kept = bytes_.size();
  bytes_.resize(kept + kChunkBytes);
  const size_t got = std::fread(&bytes_[kept], 1, kChunkBytes, file_.get());
  if (std::ferror(file_.get()) != 0) {
    return Place{name_}.Error("cannot_read", "cannot read it: {cause}",
                              std::strerror(errno));
  }
  bytes_.resize(kept + got);
  at_end_ = got < kChunkBytes;
  return absl::OkStatus();
}

absl::Status TextFile::ReadSignature() {
  for (const auto& [start, format] : kBinaryFormats) {
    if (bytes_.starts_with(start)) {
      return NotText({name_},
                     Message("other_format", "the file is {format}", format));
    }
  }
  for (const auto& [mark, encoding] : kByteOrderMarks) {
    if (bytes_.starts_with(mark)) {
      bytes_.erase(0, mark.size());
      return UseEncoding(encoding);
    }
  }
  const char* encoding = UnmarkedUtf16(bytes_);
  return encoding != nullptr ? UseEncoding(encoding) : absl::OkStatus();
}

absl::Status TextFile::SettleEncoding() {
  RETURN_IF_ERROR(ReadBytes());
  std::string_view sample = bytes_;
  // The sample may end inside a character.
  for (int i = 0; i < 4 && !at_end_ && !IsUtf8(sample); ++i) {
    sample.remove_suffix(1);
  }
  const std::optional<std::string_view> legacy = FindWord(sample, false);
  if (!legacy) return UseEncoding("UTF-8");
  const Place place = PlaceOfByte(legacy->data() - sample.data());
  if (sample.find('\0') != sample.npos) {
    return NotText(place, Message("not_text", "the file is not text"));
  }
  if (FindOtherScript(*legacy) == sample.npos) {
    // Decoding then stops at the first line that is not UTF-8.
    if (FindWord(sample, true) || HasUtf8Letter(sample))
      return UseEncoding("UTF-8");
  }
  if (const size_t at = FindOtherScript(sample); at != sample.npos) {
    return NotText(PlaceOfByte(at),
                   Message("unknown_encoding",
                           "the text is neither UTF-8 nor Windows-1252{guess}",
                           GuessCodePage(sample)));
  }
  warnings_->push_back(
      place
          .Say("read_as_windows_1252",
               "the text is not UTF-8, and was read as Windows-1252")
          .WithRemedy("if a name looks wrong, save the file in UTF-8"));
  return UseEncoding("WINDOWS-1252");
}

absl::Status TextFile::UseEncoding(const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) {
    return NotText({name_},
                   Message("unknown_encoding",
                           "this system cannot read {encoding}", encoding));
  }
  converter_.reset(converter, iconv_close);
  encoding_ = encoding;
  return absl::OkStatus();
}

absl::Status TextFile::Decode() {
  const size_t start = text_.size();
  bool valid = true;
  if (converter_) {
    char* in = bytes_.data();
    size_t in_left = bytes_.size();
    size_t out_left = 3 * in_left;  // One byte becomes at most three.
    text_.resize(start + out_left);
    char* out = &text_[start];
    iconv(converter_.get(), &in, &in_left, &out, &out_left);
    // The rest of a character may come with the next chunk.
    valid = in_left == 0 || (errno == EINVAL && !at_end_);
    text_.resize(text_.size() - out_left);
    bytes_.erase(0, bytes_.size() - in_left);
  } else {
    text_ += bytes_;
    bytes_.clear();
  }
  const std::string_view added = text().substr(start);
  const size_t zero = added.find('\0');
  lines_.Pass(added.substr(0, zero));
  const Place place{name_, lines_.line()};
  if (zero != added.npos) {
    return NotText(
        place, Message("not_text", "a zero byte shows that this is not text"));
  }
  if (valid) return absl::OkStatus();
  return NotText(place, Message("broken_encoding",
                                "this line is not valid {encoding}, so the "
                                "file is damaged or mixes encodings",
                                encoding_));
}

Place TextFile::PlaceOfByte(size_t offset) const {
  LineCounter lines = lines_;
  lines.Pass(std::string_view{bytes_}.substr(0, offset));
  return {name_, lines.line()};
}

}  // namespace stablemate
