# Where studies are kept.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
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
        "//proto:study",
        "//proto:trials",
        "//service/api",
        "//service/runtime",
        "//tools/debian:sqlite",
        "//tools/debian:zstd",
    ],
)

cc_folder_tests(
    name = "tests",
    deps = [
        ":store",
        "//service/api",
        "//service/api:test_learner",
        "//service/runtime",
        "//tests/support:fixtures",
    ],
)
