// A ChangeBuilder collects the messages that say what one call changed in a
// study, and makes a v1::Change from them. The English is derived from the
// messages.
//
//   ChangeBuilder change;
//   change.Add({"history_removed", "history {name} is removed", Name(name)});
//   if (!change.empty()) Reply(WithText(change.Build()));

#ifndef SERVICE_STUDY_CHANGE_BUILDER_H_
#define SERVICE_STUDY_CHANGE_BUILDER_H_

#include <cstdint>
#include <utility>
#include <vector>

#include "engine/base/message.h"
#include "stablemate/v1/study.pb.h"

namespace stablemate {

class ChangeBuilder {
 public:
  // A change lists at most this many differences. One more message counts the
  // rest.
  static constexpr int64_t kMostListed = 1000;

  // Adds one thing that the call changed.
  void Add(Message difference);
  // Counts differences that were too many to describe.
  void AddUnlisted(int64_t count) { unlisted_ += count; }
  // Adds something that the caller may not have meant.
  void Warn(Message warning) { warnings_.push_back(std::move(warning)); }
  // Adds what followed from the differences, such as a batch that closed early
  // or a new status, by comparing the study's progress before and after them.
  void AddConsequences(const v1::Progress& before, const v1::Progress& after);

  // Whether no difference was added.
  bool empty() const { return differences_.empty(); }

  // The result has `messages` and `warning_messages`, and no other field.
  v1::Change Build() const;

 private:
  std::vector<Message> differences_;
  int64_t unlisted_ = 0;
  std::vector<Message> consequences_;
  std::vector<Message> warnings_;
};

// Returns `change` with the `lines` and `warnings` that its messages give. If
// text and messages together could exceed a client's limit on the size of a
// response, the result has only the text. That takes hundreds of very long
// names.
v1::Change WithText(v1::Change change);

}  // namespace stablemate

#endif  // SERVICE_STUDY_CHANGE_BUILDER_H_
