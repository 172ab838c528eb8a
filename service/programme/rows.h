// A RowPicker selects one page of a table while the caller goes through all its
// rows. For each row that Finds() accepts, call Take().

#ifndef SERVICE_PROGRAMME_ROWS_H_
#define SERVICE_PROGRAMME_ROWS_H_

#include <algorithm>
#include <string>

#include "absl/strings/ascii.h"
#include "absl/strings/match.h"
#include "engine/base/status_macros.h"
#include "stablemate/v1/programme.pb.h"

namespace stablemate {

class RowPicker {
 public:
  // A page has at most `most` rows. InvalidArgument for a negative offset or
  // limit.
  static absl::StatusOr<RowPicker> For(const v1::Rows& rows, int most = 1000) {
    if (rows.offset() < 0 || rows.limit() < 0)
      return Invalid(Message("negative_offset_or_limit",
                             "an offset or a limit must not be negative"));
    RowPicker picker;
    picker.offset_ = rows.offset();
    picker.limit_ = std::min(rows.limit() == 0 ? 50 : rows.limit(), most);
    picker.search_ = absl::AsciiStrToLower(rows.search());
    return picker;
  }

  // Whether `name` contains the text that was searched for, in any case.
  bool Finds(const std::string& name) const {
    return search_.empty() ||
           absl::StrContains(absl::AsciiStrToLower(name), search_);
  }
  // Counts one row that matches the search. Returns whether the row is on the
  // page.
  bool Take() { return total_++ >= offset_ && total_ - offset_ <= limit_; }
  // How many rows Take() has counted.
  int total() const { return total_; }

 private:
  RowPicker() = default;

  int offset_ = 0;
  int limit_ = 0;
  std::string search_;
  int total_ = 0;
};

}  // namespace stablemate

#endif  // SERVICE_PROGRAMME_ROWS_H_
