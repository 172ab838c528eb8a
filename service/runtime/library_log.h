// Sends what gRPC and protobuf would print on their own to the server's log.

#ifndef SERVICE_RUNTIME_LIBRARY_LOG_H_
#define SERVICE_RUNTIME_LIBRARY_LOG_H_

namespace stablemate {

// From now on, each line that gRPC or protobuf prints becomes a
// `library_message` event of Log(). This affects the whole process.
void CaptureLibraryLogs();

}  // namespace stablemate

#endif  // SERVICE_RUNTIME_LIBRARY_LOG_H_
