// Sends what gRPC and protobuf would print on their own to the server's log.

#ifndef SERVICE_RUNTIME_LIBRARY_LOG_H_
#define SERVICE_RUNTIME_LIBRARY_LOG_H_

namespace stablemate {

// Makes their lines `library_message` events of Log(), in the whole process.
void CaptureLibraryLogs();

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_LIBRARY_LOG_H_
