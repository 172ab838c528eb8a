// The numbers of a result, as the terminal and the web page both write them.

#ifndef TOOLS_REPORT_RESULT_WORDS_H_
#define TOOLS_REPORT_RESULT_WORDS_H_

#include <string>

#include "stablemate/v1/service.pb.h"

namespace stablemate {

// Writes means to about a thousandth of the differences that matter.
class MeanFormat {
 public:
  explicit MeanFormat(const v1::ReadResultResponse& result);

  std::string Mean(const v1::Estimate& estimate) const;
  std::string Interval(const v1::Estimate& estimate) const;

 private:
  int decimals_;
};

// A player's confidence, such as "62% (or east)". It is kept between 1% and
// 99%, because a model's estimate is never certain.
std::string ConfidenceCell(const v1::Match& match);

}  // namespace stablemate

#endif  // TOOLS_REPORT_RESULT_WORDS_H_
