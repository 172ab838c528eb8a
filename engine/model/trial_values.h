// TrialValues() estimates how much one more trial of each pair would improve
// the result. The algorithm `budgeted` chooses its trials by these values.
//
// A player has envy when we do not know which of the arms that would accept it
// is its best. So a trial's value is the knowledge gradient of that choice: the
// expected rise in the best estimated mean (Frazier, Powell and Dayanik, 2008).
// Which arms would accept a player depends on all other players, so the value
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
