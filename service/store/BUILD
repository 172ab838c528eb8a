load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
load("//tools/debian:proto.bzl", "cc_proto")

cc_proto(
    name = "snapshot",
    src = "snapshot.proto",
)

cc_library(
    name = "blob",
    srcs = ["blob.cc"],
    hdrs = ["blob.h"],
    deps = [
        "//engine:status_macros",
        "//service:log",
        "//tools/debian:protobuf",
        "//tools/debian:zstd",
    ],
)

cc_library(
    name = "snapshot_codec",
    srcs = ["snapshot_codec.cc"],
    hdrs = ["snapshot_codec.h"],
    visibility = ["//tests:__pkg__"],
    deps = [
        ":blob",
        ":snapshot",
        "//engine:learner_state",
        "//engine:status_macros",
    ],
)

cc_library(
    name = "database",
    srcs = ["database.cc"],
    hdrs = ["database.h"],
    visibility = ["//tests:__subpackages__"],
    deps = [
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:sqlite",
    ],
)

cc_library(
    name = "schema",
    srcs = ["schema.cc"],
    hdrs = ["schema.h"],
    deps = [":database"],
)

cc_library(
    name = "folder_lock",
    srcs = ["folder_lock.cc"],
    hdrs = ["folder_lock.h"],
    deps = [
        "//engine:quote",
        "//engine:status_macros",
    ],
)

cc_library(
    name = "backup",
    srcs = ["backup.cc"],
    hdrs = ["backup.h"],
    visibility = ["//tools/cli:__pkg__"],
    deps = [
        ":blob",
        ":folder_lock",
        ":schema",
    ],
)

cc_library(
    name = "store",
    srcs = [
        "store.cc",
        "store_reads.cc",
    ],
    hdrs = ["store.h"],
    visibility = ["//service:__subpackages__"],
    deps = [
        ":blob",
        ":database",
        ":folder_lock",
        ":record",
        ":schema",
        ":snapshot_codec",
        "//engine:learner",
        "//engine:market_change",
        "//proto:trials",
        "//service:convert",
    ],
)

cc_test(
    name = "snapshot_codec_test",
    size = "small",
    srcs = ["snapshot_codec_test.cc"],
    deps = [
        ":snapshot_codec",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "store_test",
    size = "small",
    srcs = ["store_test.cc"],
    deps = [
        ":store",
        "//service:test_learner",
        "//tests/support:temp_folder",
        "//tests/support:trials",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_proto(
    name = "record",
    src = "record.proto",
    visibility = ["//service:__pkg__"],
)
