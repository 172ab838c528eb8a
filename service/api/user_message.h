// Converts a Message, or an error that carries one, to the API's form and back.

#ifndef SERVICE_API_USER_MESSAGE_H_
#define SERVICE_API_USER_MESSAGE_H_

#include <string>

#include "absl/status/status.h"
#include "engine/base/message.h"
#include "stablemate/v1/study.pb.h"
#include "stablemate/v1/trials.pb.h"

namespace stablemate {

v1::UserMessage ToProto(const Message& message);
Message FromProto(const v1::UserMessage& message);

// An error as the API reports it. The result fits a client's default limit on
// metadata: a very long text is cut short, and very large details are left out.
v1::Refusal ToRefusal(const absl::Status& error);

// Returns `error` with the message in `details`, which is the serialized
// Refusal of a failed call. An older server sends none, and then `error` is
// returned as it is.
absl::Status WithDetails(const absl::Status& error, const std::string& details);

}  // namespace stablemate

#endif  // SERVICE_API_USER_MESSAGE_H_
