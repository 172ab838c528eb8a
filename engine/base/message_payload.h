// Turns a Message into bytes and back, because an absl::Status can carry only
// bytes. They never leave the process: the API and the store use
// v1::UserMessage.

#ifndef ENGINE_BASE_MESSAGE_PAYLOAD_H_
#define ENGINE_BASE_MESSAGE_PAYLOAD_H_

#include <string>
#include <string_view>

#include "engine/base/message.h"

namespace stablemate {

std::string EncodeMessage(const Message& message);

// `bytes` must come from EncodeMessage().
Message DecodeMessage(std::string_view bytes);

}  // namespace stablemate

#endif  // ENGINE_BASE_MESSAGE_PAYLOAD_H_
