# Where studies are kept.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")
load("//tools/debian:proto.bzl", "cc_proto")

cc_proto(
    name = "record",
    src = "record.proto",
    visibility = ["//service/study:__pkg__"],
)

cc_proto(
    name = "snapshot",
    src = "snapshot.proto",
)

cc_folder(
    name = "store",
    visibility = [
        "//service:__pkg__",
        "//service/study:__pkg__",
        "//tests:__subpackages__",
        "//tools/cli:__pkg__",
    ],
    deps = [
        ":record",
        ":snapshot",
        "//engine/algorithm",
        "//engine/base",
        "//engine/learner",
        "//engine/market",
        "//proto:trials",
        "//service/api",
        "//service/runtime",
        "//tools/debian:sqlite",
        "//tools/debian:zstd",
    ],
)

cc_test(
    name = "snapshot_codec_test",
    size = "small",
    srcs = ["snapshot_codec_test.cc"],
    deps = [
        ":store",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "store_test",
    size = "small",
    srcs = ["store_test.cc"],
    deps = [
        ":store",
        "//service/api:test_learner",
        "//tests/support:temp_folder",
        "//tests/support:trials",
        "//tools/debian:gtest",
    ],
)
