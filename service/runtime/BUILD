# What any server needs: threads, ports, quotas and the log. It knows nothing of studies.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "runtime",
    visibility = [
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools/cli:__pkg__",
        "//tools/harness:__subpackages__",
        "//tools/main:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/base",
        "//tools/debian:grpc",
        "//tools/debian:spdlog",
        "//tools/debian:ssl",
    ],
)

cc_test(
    name = "listen_address_test",
    size = "small",
    srcs = ["listen_address_test.cc"],
    deps = [
        ":runtime",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "strand_test",
    size = "small",
    srcs = ["strand_test.cc"],
    deps = [
        ":runtime",
        "//tools/debian:gtest",
    ],
)
