// The Store of a server that runs in memory, as `serve --in-memory` and `learn`
// do.
//
// It keeps no records, so its memory does not grow with the rewards. It keeps
// each study's first market and its newest progress points. A write never
// fails, copies nothing large, and ends on the caller's thread.

#ifndef SERVICE_STORE_MEMORY_STORE_H_
#define SERVICE_STORE_MEMORY_STORE_H_

#include <memory>

#include "service/store/store.h"

namespace stablemate {

std::unique_ptr<Store> MakeMemoryStore();

}  // namespace stablemate

#endif  // SERVICE_STORE_MEMORY_STORE_H_
