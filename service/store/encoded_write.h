// Turns one commit of a study into the SQL statements that store it.

#ifndef SERVICE_STORE_ENCODED_WRITE_H_
#define SERVICE_STORE_ENCODED_WRITE_H_

#include <functional>

#include "absl/status/status.h"
#include "service/store/database.h"
#include "service/store/store.h"

namespace stablemate {

// Serializes and compresses everything at once, on the caller's thread, so that
// the one thread that writes for all studies has little to do. The returned
// function runs the statements, and points to none of the arguments.
std::function<absl::Status(Database&)> EncodeWrite(const StudyHeader& header,
                                                   const StoreWrite& write);

}  // namespace stablemate

#endif  // SERVICE_STORE_ENCODED_WRITE_H_
