// Scratch files for a test.

#ifndef TESTS_SUPPORT_TEMP_FOLDER_H_
#define TESTS_SUPPORT_TEMP_FOLDER_H_

#include <string>
#include <string_view>

namespace stablemate {

// A new folder, removed with all that it holds on destruction. It is in /tmp,
// because Bazel's own scratch path is too long for a Unix socket.
class TempFolder {
 public:
  TempFolder();
  TempFolder(const TempFolder&) = delete;
  ~TempFolder();

  const std::string& path() const { return path_; }
  std::string PathOf(const std::string& name) const {
    return path_ + "/" + name;
  }
  bool empty() const;

  // Returns the file's path.
  std::string Write(const std::string& name, std::string_view bytes) const;

 private:
  std::string path_ = "/tmp/stablemate-test-XXXXXX";
};

// Fails the test if the file cannot be read.
std::string ReadFile(const std::string& path);

}  // namespace stablemate

#endif  // TESTS_SUPPORT_TEMP_FOLDER_H_
