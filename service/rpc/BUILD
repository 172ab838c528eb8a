# The gRPC endpoint, and the handlers of service.proto.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "rpc",
    visibility = [
        "//service:__pkg__",
        "//tools/harness/environment:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/base",
        "//engine/market",
        "//proto:service",
        "//proto:trials",
        "//service/api",
        "//service/runtime",
        "//service/study",
        "//tools/debian:crypto",
        "//tools/debian:grpc",
        "//tools/debian:grpc_protos",
    ],
)
