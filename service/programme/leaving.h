// Takes one player out of a study's market.

#ifndef SERVICE_PROGRAMME_LEAVING_H_
#define SERVICE_PROGRAMME_LEAVING_H_

#include <string>

#include "service/study/study.h"

namespace stablemate {

// As Study::Update, and NotFound for a name that the study never had.
absl::Status RemovePlayer(Study& study, const std::string& name,
                          const Done<v1::Change>& done);

}  // namespace stablemate

#endif  // SERVICE_PROGRAMME_LEAVING_H_
