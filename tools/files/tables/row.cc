#include "tools/files/tables/row.h"

#include <algorithm>

#include "tools/files/tables/cell_text.h"

namespace stablemate {

void Row::Start(int64_t line) {
  text_.clear();
  ends_.clear();
  line_ = last_line_ = line;
  size_ = filled_ = 0;
}

void Row::Add(std::string_view cell, bool quoted) {
  if (const std::string_view visible = TrimBlanks(cell); !visible.empty()) {
    text_ += quoted ? cell : visible;
    size_ = added() + 1;
    ++filled_;
  }
  ends_.push_back(text_.size());
}

bool Row::SameCells(const Row& other) const {
  return size_ == other.size_ && text_ == other.text_ &&
         std::equal(ends_.begin(), ends_.begin() + size_, other.ends_.begin());
}

}  // namespace stablemate
