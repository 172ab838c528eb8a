// Loads a market and the files that go with it, and checks them against each
// other.
//
//   const InputFiles files{.market = "m.csv", .means = "u.csv"};
//   ASSIGN_OR_RETURN(Inputs inputs, LoadInputs(files, remarks));
//
// Errors read `path:line: cause`. They are InvalidArgument, or
// ResourceExhausted beyond the limits. docs/files.md describes the layouts.

#ifndef TOOLS_FILES_LAYOUTS_INPUTS_H_
#define TOOLS_FILES_LAYOUTS_INPUTS_H_

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "absl/status/statusor.h"
#include "engine/algorithm/settings.h"
#include "engine/base/message.h"
#include "engine/market/market.h"
#include "oracles/source_table.h"
#include "tools/files/layouts/layout_search.h"
#include "tools/files/layouts/reading_options.h"
#include "tools/files/layouts/remarks.h"

namespace stablemate {

struct InputFiles {
  // Empty if not given. At most one may be "-", which is standard input.
  std::string market;
  std::string capacities;
  std::string means;
  std::string replay;
  std::string prior;
  std::string choices;
  const Uploads* uploads = nullptr;  // If set, the paths above name these.
  ReadingOptions reading;
  // The names of a study that the files are about, as evidence of their layout.
  NameSets known;

  bool two_sided = false;
  // If set, every mean or reward must lie on it; the arms' only if two_sided.
  std::optional<RewardScale> scale;
  // If false, and there is a scale, ranks are turned into means that are evenly
  // spaced on that scale.
  bool keep_ranks = false;

  // The means, choices or replay file; at most one is given.
  const std::string& source() const {
    return !means.empty() ? means : !choices.empty() ? choices : replay;
  }
};

struct Inputs {
  // Arms are in the market file's order. So are players if it lists them, and
  // otherwise in natural order. Names that only the source has come last.
  std::shared_ptr<const Market> market;
  // Every row of the means or replay file, allowed or not, since the reward
  // tape depends on them. Names are spelled as in the market.
  SourceTable source;
  // By PairId, from a means file; `arm_means` only if it has them.
  std::vector<double> means;
  std::vector<double> arm_means;
  bool means_are_ranks = false;
};

// The market may be omitted only if `two_sided` and a source is given.
absl::StatusOr<Inputs> LoadInputs(const InputFiles& files, Remarks& remarks);

// Reads the source alone.
absl::StatusOr<SourceTable> LoadSource(const InputFiles& files,
                                       Remarks& remarks);

// Opens the file at `path`, and chooses its layout with the help of
// `files.known`. `role_name` is one of kFileRoles.
absl::StatusOr<LayoutSearch> FindLayoutOf(const std::string& path,
                                          const std::string& role_name,
                                          Role role, const InputFiles& files,
                                          Remarks& remarks);

// Scores by PairId that order each player's arms as `inputs.means` do, with
// equal means in file order. Appends one warning if there were any.
std::vector<double> StrictPlayerScores(const Inputs& inputs,
                                       std::vector<Message>& warnings);

}  // namespace stablemate

#endif  // TOOLS_FILES_LAYOUTS_INPUTS_H_
