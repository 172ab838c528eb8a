// What the conformance check asks of an oracle. Plain data.

#ifndef TOOLS_HARNESS_CONFORMANCE_CASES_H_
#define TOOLS_HARNESS_CONFORMANCE_CASES_H_

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace stablemate::conformance {

// A matching with its repeats. Pairs are (player index, arm index).
struct Question {
  std::vector<std::pair<int32_t, int32_t>> pairs;
  int32_t repeats = 1;
};

// What happens to the first report of a batch.
enum class Twist {
  kNone,
  kResend,          // The batch comes again, cut anew, ahead of the receipt.
  kDropConnection,  // It is lost with the connection.
  kRivalTookOne,    // Another oracle has answered one of its trials.
  kRivalTookAll,    // Another oracle has answered the whole batch.
};

struct BatchPlan {
  std::vector<Question> matchings;
  Twist twist = Twist::kNone;
  bool in_parts = false;  // One message for each matching.
};

// A case differs from "plain" in one way only, so its name locates a fault.
struct Case {
  std::string name;  // Also the study's id.
  std::string summary;
  std::vector<BatchPlan> batches;
  std::vector<std::string> players = {"p1", "p2", "p3"};
  std::vector<std::string> arms = {"a1", "a2", "a3"};
  bool description_in_parts = false;
  bool two_sided = false;
  bool combines_fields = false;
  bool judges_ending = false;
};

std::vector<Case> AllCases();

}  // namespace stablemate::conformance

#endif  // TOOLS_HARNESS_CONFORMANCE_CASES_H_
