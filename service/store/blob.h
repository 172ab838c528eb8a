// Encodes and decodes blobs. A blob is the stored form of one protobuf message:
// a Zstandard frame with a checksum.

#ifndef SERVICE_STORE_BLOB_H_
#define SERVICE_STORE_BLOB_H_

#include <google/protobuf/message_lite.h>

#include <string>
#include <string_view>

#include "absl/status/status.h"

namespace stablemate {

// If compression fails, as when memory runs out, this logs the cause and
// returns an empty blob. The tables refuse an empty blob, so the commit then
// fails.
std::string ToBlob(const google::protobuf::MessageLite& message);

// DataLoss, with the cause, if the blob is damaged.
absl::Status FromBlob(std::string_view blob,
                      google::protobuf::MessageLite& message);

// Like FromBlob(), but reads and removes the first of several joined blobs.
absl::Status FromFirstBlob(std::string_view& blobs,
                           google::protobuf::MessageLite& message);

}  // namespace stablemate

#endif  // SERVICE_STORE_BLOB_H_
