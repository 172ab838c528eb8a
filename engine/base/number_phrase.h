// Numbers for a Message that are not shown in the default way, which has six
// digits. A program can still read each as a number.

#ifndef ENGINE_BASE_NUMBER_PHRASE_H_
#define ENGINE_BASE_NUMBER_PHRASE_H_

#include <cstdint>
#include <string>

#include "engine/base/message.h"
#include "engine/base/quote.h"

namespace stablemate {

// A phrase whose only value is `number`, under `name`. It is shown as `text`.
inline Phrase NumberPhrase(const std::string& name, double number,
                           const std::string& text) {
  return Phrase::FromParts("{" + name + "}", {{name, Value{text, number}}});
}

// Shows the number as AllDigits() does.
inline Phrase AllDigitsPhrase(const std::string& name, double number) {
  return NumberPhrase(name, number, AllDigits(number));
}

// Shows the count and the noun, as Counted() does.
inline Phrase CountedPhrase(const std::string& name, int64_t count,
                            const std::string& noun) {
  return NumberPhrase(name, static_cast<double>(count), Counted(count, noun));
}

}  // namespace stablemate

#endif  // ENGINE_BASE_NUMBER_PHRASE_H_
