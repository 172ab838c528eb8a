#include "tools/files/tables/archive.h"

#include <expat.h>
#include <malloc.h>
#include <zip.h>

#include <cstdlib>
#include <utility>

#include "absl/strings/str_cat.h"
#include "engine/base/quote.h"
#include "engine/base/status_macros.h"

namespace stablemate {
namespace {

constexpr int kXmlChunkBytes = 1 << 18;

// Expat keeps every open tag, every distinct name and the whole of a token. No
// workbook needs much of these, so its allocator refuses more.
constexpr size_t kMaxParserBytes = 1 << 23;
thread_local size_t parser_bytes = 0;

void* Reallocate(void* old, size_t size) {
  const size_t others = parser_bytes - malloc_usable_size(old);
  if (others + size > kMaxParserBytes) return nullptr;
  void* block = std::realloc(old, size);
  if (block != nullptr) parser_bytes = others + malloc_usable_size(block);
  return block;
}

void Release(void* block) {
  parser_bytes -= malloc_usable_size(block);
  std::free(block);
}

constexpr XML_Memory_Handling_Suite kAllocator = {
    [](size_t size) { return Reallocate(nullptr, size); }, Reallocate, Release};

std::string_view LocalName(std::string_view name) {
  return name.substr(name.find(':') + 1);
}

absl::Status Damaged(const std::string& file, const auto&... cause) {
  return Place{file}.Error("workbook_damaged",
                           "the workbook is damaged: {cause}",
                           absl::StrCat(cause...));
}

absl::Status TooLarge(const std::string& file) {
  return Place{file}.OverLimit(kMaxUnpackedBytes,
                               "bytes in the unpacked workbook");
}

}  // namespace

struct Archive::State {
  std::string file;
  std::string bytes;
  std::unique_ptr<zip_t, void (*)(zip_t*)> zip{nullptr, zip_discard};
  int64_t unpacked = 0;
};

class Archive::Part : public XmlPart {
 public:
  Part(std::shared_ptr<State> state, const std::string& name, zip_file_t* file,
       XmlHandler& handler)
      : state_(std::move(state)),
        name_(Quote(name)),
        file_(file, zip_fclose),
        handler_(handler) {
    XML_Parser parser = parser_.get();
    if (parser == nullptr) return;
    XML_SetUserData(parser, this);
    XML_SetElementHandler(
        parser,
        [](void* self, const char* tag, const char** attributes) {
          Take(self, &XmlHandler::Open, XmlTag{LocalName(tag), attributes});
        },
        [](void* self, const char* tag) {
          Take(self, &XmlHandler::Close, LocalName(tag));
        });
    XML_SetCharacterDataHandler(
        parser, [](void* self, const char* text, int size) {
          Take(self, &XmlHandler::Text, std::string_view(text, size));
        });
    // Only a document type can declare entities, which multiply text.
    XML_SetStartDoctypeDeclHandler(
        parser, [](void* self, const char*, const char*, const char*, int) {
          auto& part = *static_cast<Part*>(self);
          part.Stop(Damaged(part.state_->file, part.name_,
                            " declares a document type"));
        });
  }

  absl::StatusOr<bool> ParseMore() override {
    if (ended_) return false;
    const std::string& file = state_->file;
    void* buffer = XML_GetBuffer(parser_.get(), kXmlChunkBytes);
    if (buffer == nullptr) return Damaged(file, name_, " is too complex");
    const zip_int64_t size = zip_fread(file_.get(), buffer, kXmlChunkBytes);
    if (size < 0) return Damaged(file, zip_file_strerror(file_.get()));
    // The size that the archive states may be false.
    state_->unpacked += size;
    if (state_->unpacked > kMaxUnpackedBytes) return TooLarge(file);
    ended_ = size == 0;
    if (XML_ParseBuffer(parser_.get(), static_cast<int>(size), ended_) ==
        XML_STATUS_OK) {
      return true;
    }
    RETURN_IF_ERROR(stopped_);
    const XML_Error error = XML_GetErrorCode(parser_.get());
    return error == XML_ERROR_NO_MEMORY
               ? Damaged(file, name_, " is too complex")
               : Damaged(file, name_, ": ", XML_ErrorString(error));
  }

 private:
  static void Take(void* self, auto method, const auto& event) {
    auto& part = *static_cast<Part*>(self);
    if (!part.stopped_.ok()) return;
    absl::Status status = (part.handler_.*method)(event);
    if (!status.ok()) part.Stop(std::move(status));
  }

  void Stop(absl::Status status) {
    stopped_ = std::move(status);
    XML_StopParser(parser_.get(), XML_FALSE);
  }

  std::shared_ptr<State> state_;
  std::string name_;
  std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file_;
  XmlHandler& handler_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_{
      XML_ParserCreate_MM(nullptr, &kAllocator, nullptr), XML_ParserFree};
  absl::Status stopped_;
  bool ended_ = false;
};

std::string_view XmlTag::operator[](std::string_view attribute) const {
  for (const char** entry = attributes; *entry != nullptr; entry += 2) {
    if (LocalName(entry[0]) == attribute) return entry[1];
  }
  return {};
}

absl::StatusOr<Archive> Archive::Open(std::string file, std::string bytes) {
  Archive archive;
  archive.state_ = std::make_shared<State>();
  State& state = *archive.state_;
  state.file = std::move(file);
  state.bytes = std::move(bytes);
  zip_error_t error;
  zip_error_init(&error);
  if (zip_source_t* source = zip_source_buffer_create(
          state.bytes.data(), state.bytes.size(), 0, &error)) {
    state.zip.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
    if (state.zip == nullptr) zip_source_free(source);
  }
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (state.zip == nullptr) return Damaged(state.file, cause);
  return archive;
}

bool Archive::Has(const std::string& part) const {
  return zip_name_locate(state_->zip.get(), part.c_str(), 0) >= 0;
}

absl::StatusOr<std::unique_ptr<XmlPart>> Archive::Start(
    const std::string& part, XmlHandler& handler) const {
  zip_t* zip = state_->zip.get();
  zip_stat_t entry;
  if (zip_stat(zip, part.c_str(), 0, &entry) != 0)
    return Damaged(file(), "it lacks ", Quote(part));
  if (entry.size > kMaxUnpackedBytes) return TooLarge(file());
  zip_file_t* opened = zip_fopen_index(zip, entry.index, 0);
  if (opened == nullptr) return Damaged(file(), zip_strerror(zip));
  return std::make_unique<Part>(state_, part, opened, handler);
}

absl::Status Archive::Parse(const std::string& part,
                            XmlHandler& handler) const {
  ASSIGN_OR_RETURN(const std::unique_ptr<XmlPart> parser, Start(part, handler));
  for (bool more = true; more;) {
    ASSIGN_OR_RETURN(more, parser->ParseMore());
  }
  return absl::OkStatus();
}

const std::string& Archive::file() const { return state_->file; }

}  // namespace stablemate
