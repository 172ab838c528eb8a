load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")

package(default_visibility = [
    "//service:__subpackages__",
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

cc_library(
    name = "cli",
    testonly = True,
    srcs = ["cli.cc"],
    hdrs = ["cli.h"],
    data = [
        "//docs:example",
        "//tools/cli:stablemate",
    ],
    deps = [
        ":process",
        "//tools/debian:absl",
        "//tools/debian:gtest",
        "//tools/debian:json",
    ],
)

cc_library(
    name = "client",
    testonly = True,
    srcs = ["client.cc"],
    hdrs = ["client.h"],
    deps = [
        ":messages",
        ":process",
        ":trials",
        "//engine/base",
        "//oracles:client",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "messages",
    testonly = True,
    hdrs = ["messages.h"],
    deps = [
        "//tools/debian:absl",
        "//tools/debian:gtest",
        "//tools/debian:protobuf",
    ],
)

cc_library(
    name = "process",
    testonly = True,
    srcs = ["process.cc"],
    hdrs = ["process.h"],
    deps = [
        ":temp_folder",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "server_process",
    testonly = True,
    srcs = ["server_process.cc"],
    hdrs = ["server_process.h"],
    deps = [
        ":cli",
        ":process",
        ":temp_folder",
    ],
)

cc_library(
    name = "temp_folder",
    testonly = True,
    srcs = ["temp_folder.cc"],
    hdrs = ["temp_folder.h"],
    deps = ["//tools/debian:gtest"],
)

cc_library(
    name = "trials",
    testonly = True,
    srcs = ["trials.cc"],
    hdrs = ["trials.h"],
    deps = [
        "//proto:market",
        "//proto:trials",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "study_cli",
    testonly = True,
    srcs = ["study_cli.cc"],
    hdrs = ["study_cli.h"],
    deps = [
        ":cli",
        ":server_process",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "raw_stream",
    testonly = True,
    hdrs = ["raw_stream.h"],
    deps = [
        ":client",
        ":process",
    ],
)

cc_library(
    name = "metrics_page",
    testonly = True,
    srcs = ["metrics_page.cc"],
    hdrs = ["metrics_page.h"],
    deps = [":process"],
)

cc_binary(
    name = "faulty_oracle",
    testonly = True,
    srcs = ["faulty_oracle.cc"],
    deps = ["//oracles:client"],
)

cc_library(
    name = "power_cut",
    testonly = True,
    srcs = ["power_cut.cc"],
    hdrs = ["power_cut.h"],
    deps = [
        ":temp_folder",
        "//tools/debian:sqlite",
    ],
)

cc_library(
    name = "living_script",
    testonly = True,
    srcs = ["living_script.cc"],
    hdrs = ["living_script.h"],
    deps = [
        ":client",
        "//engine/testing",
        "//service/api",
    ],
)

cc_library(
    name = "sheets",
    testonly = True,
    hdrs = ["sheets.h"],
    deps = [
        ":process",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)
