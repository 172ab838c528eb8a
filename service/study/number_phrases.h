// Phrases for numbers that a Message does not show in the default way. Each
// keeps the number itself as the value called `name`.

#ifndef SERVICE_STUDY_NUMBER_PHRASES_H_
#define SERVICE_STUDY_NUMBER_PHRASES_H_

#include <cstdint>
#include <string>
#include <utility>

#include "engine/base/message.h"
#include "engine/base/quote.h"

namespace stablemate {

inline Phrase NumberShownAs(const std::string& name, double number,
                            std::string text) {
  return Phrase::FromParts("{" + name + "}",
                           {{name, Value{std::move(text), number}}});
}

// Shows all the digits of `number`. The default shows only six.
inline Phrase ExactNumber(const std::string& name, double number) {
  return NumberShownAs(name, number, AllDigits(number));
}

// Shows a count with its noun, as in "1 reward" or "1,204 rewards".
inline Phrase CountedNoun(const std::string& name, int64_t count,
                          const std::string& noun) {
  Phrase phrase =
      NumberShownAs(name, static_cast<double>(count), Grouped(count));
  return phrase += Phrase::FromParts(" " + noun + (count == 1 ? "" : "s"), {});
}

}  // namespace stablemate

#endif  // SERVICE_STUDY_NUMBER_PHRASES_H_
