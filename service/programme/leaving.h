// Takes one player out of a study's market.

#ifndef SERVICE_PROGRAMME_LEAVING_H_
#define SERVICE_PROGRAMME_LEAVING_H_

#include <string>

#include "service/study/study.h"

namespace stablemate {

// Updates the study to its present market without this player. Call it on the
// study's strand. NotFound if the study never had the name. If it returns an
// error, `done` is not called.
absl::Status RemovePlayer(Study& study, const std::string& name,
                          const Done<v1::Change>& done);

}  // namespace stablemate

#endif  // SERVICE_PROGRAMME_LEAVING_H_
