// What gRPC and protobuf print on their own.

#ifndef SERVICE_LIBRARY_LOG_H_
#define SERVICE_LIBRARY_LOG_H_

namespace stablemate {

// From now on their lines are `library_message` events of Log(), in the whole
// process.
void CaptureLibraryLogs();

}  // namespace stablemate

#endif  // SERVICE_LIBRARY_LOG_H_
