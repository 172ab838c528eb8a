// The costly headers that many files include; see precompiled.bzl. Each file
// must still include what it uses, which the linter checks.

#ifndef TOOLS_DEBIAN_PRECOMPILED_H_
#define TOOLS_DEBIAN_PRECOMPILED_H_

#include <filesystem>
#include <iostream>
#include <map>
#include <numeric>
#include <random>
#include <ranges>
#include <span>
#include <thread>
#include <variant>

#include "absl/container/flat_hash_map.h"
#include "absl/status/statusor.h"
#include "absl/strings/str_format.h"
#include "absl/strings/str_join.h"
#include "absl/strings/str_split.h"

#ifdef STABLEMATE_WITH_PROTOBUF
#include <google/protobuf/generated_enum_reflection.h>
#include <google/protobuf/timestamp.pb.h>
#include <grpcpp/generic/async_generic_service.h>
#include <grpcpp/grpcpp.h>
#include <grpcpp/impl/codegen/proto_utils.h>
#include <grpcpp/impl/codegen/server_callback_handlers.h>
#include <grpcpp/support/async_unary_call.h>
#include <grpcpp/support/client_callback.h>
#include <grpcpp/support/method_handler.h>
#include <grpcpp/support/sync_stream.h>

#include "absl/synchronization/mutex.h"
#endif

#endif  // TOOLS_DEBIAN_PRECOMPILED_H_
