// An Archive reads the XML files inside a zip archive, such as a workbook, and
// parses them as they are unpacked. Its time and memory are bounded, even for
// an archive that was made to be harmful.

#ifndef TOOLS_FILES_TABLES_ARCHIVE_H_
#define TOOLS_FILES_TABLES_ARCHIVE_H_

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

#include "absl/status/statusor.h"
#include "tools/files/tables/place.h"

namespace stablemate {

inline constexpr int64_t kMaxArchiveBytes = 1 << 27;
inline constexpr int64_t kMaxUnpackedBytes = 1 << 28;

// A start tag. Names are without their namespace prefix.
struct XmlTag {
  // Empty if the tag lacks the attribute.
  std::string_view operator[](std::string_view attribute) const;

  std::string_view name;
  const char** attributes;
};

// Receives the contents of an XML file in order. If a method returns an error,
// the parsing ends.
class XmlHandler {
 public:
  virtual ~XmlHandler() = default;

  virtual absl::Status Open(const XmlTag& tag) = 0;
  virtual absl::Status Text(std::string_view) { return absl::OkStatus(); }
  virtual absl::Status Close(std::string_view) { return absl::OkStatus(); }
};

class XmlPart {
 public:
  virtual ~XmlPart() = default;

  // Parses the next piece of the file. Returns false once the file has ended.
  virtual absl::StatusOr<bool> ParseMore() = 0;
};

class Archive {
 public:
  // `file` names the archive in errors.
  static absl::StatusOr<Archive> Open(std::string file, std::string bytes);

  bool Has(const std::string& part) const;
  // `handler` must outlive the result.
  absl::StatusOr<std::unique_ptr<XmlPart>> Start(const std::string& part,
                                                 XmlHandler& handler) const;
  absl::Status Parse(const std::string& part, XmlHandler& handler) const;

  const std::string& file() const;

 private:
  struct State;
  class Part;

  std::shared_ptr<State> state_;
};

}  // namespace stablemate

#endif  // TOOLS_FILES_TABLES_ARCHIVE_H_
