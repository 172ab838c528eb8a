#include "tests/support/temp_folder.h"

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <system_error>

namespace stablemate {

TempFolder::TempFolder() { EXPECT_NE(mkdtemp(path_.data()), nullptr); }

TempFolder::~TempFolder() {
  std::error_code error;
  std::filesystem::remove_all(path_, error);
  EXPECT_FALSE(error) << path_ << ": " << error.message();
}

bool TempFolder::empty() const { return std::filesystem::is_empty(path_); }

std::string TempFolder::Write(const std::string& name,
                              std::string_view bytes) const {
  std::ofstream file(PathOf(name), std::ios::binary);
  EXPECT_TRUE(file << bytes << std::flush) << "cannot write " << name;
  return PathOf(name);
}

std::string ReadFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  EXPECT_TRUE(file) << "cannot read " << path;
  return {std::istreambuf_iterator<char>(file), {}};
}

}  // namespace stablemate
