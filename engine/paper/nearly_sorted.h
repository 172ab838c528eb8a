// An insertion sort for lists that change little from one round to the next.

#ifndef ENGINE_PAPER_NEARLY_SORTED_H_
#define ENGINE_PAPER_NEARLY_SORTED_H_

#include <algorithm>
#include <cstddef>
#include <utility>
#include <vector>

namespace stablemate {

// Sorts `items` and returns the first position that changed, or their number if
// none did. Linear when few are out of place, and O(n log n) at worst.
template <typename T, typename Before>
size_t SortNearlySorted(std::vector<T>& items, Before before) {
  size_t first_changed = items.size();
  size_t moves = 0;
  for (size_t i = 1; i < items.size(); ++i) {
    size_t place = i;
    for (; place > 0 && before(items[place], items[place - 1]); --place)
      std::swap(items[place], items[place - 1]);
    if (place == i) continue;
    first_changed = std::min(first_changed, place);
    moves += i - place;
    if (moves > 8 * items.size()) {
      std::sort(items.begin(), items.end(), before);
      return 0;
    }
  }
  return first_changed;
}

}  // namespace stablemate

#endif  // ENGINE_PAPER_NEARLY_SORTED_H_
