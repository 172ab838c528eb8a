// What one more trial of each pair is worth to the answer, by the model.
//
// A player's envy comes from not knowing which is the best of the arms that
// would take it. So a trial is worth the knowledge gradient of that choice: the
// expected rise of the best mean that it believes in (Frazier, Powell and
// Dayanik, 2008). Which arms would take it depends on all the others, so this
// is averaged over markets drawn from the beliefs.

#ifndef ENGINE_MODEL_TRIAL_VALUES_H_
#define ENGINE_MODEL_TRIAL_VALUES_H_

#include <vector>

#include "engine/model/beliefs.h"

namespace stablemate {

// By pair, and not negative. `matchings_left` includes the one being planned.
std::vector<double> TrialValues(Beliefs& beliefs, int64_t matchings_left);

}  // namespace stablemate

#endif  // ENGINE_MODEL_TRIAL_VALUES_H_
