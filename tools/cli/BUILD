# The command line.

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel:unity.bzl", "cc_folder")

# //tools/main has the code, since it joins this front end and the web server.
cc_binary(
    name = "stablemate",
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = ["//tools/main"],
)

# Compiled apart, since it alone includes CLI11.
cc_library(
    name = "command",
    srcs = [
        "command.cc",
        "flag_names.cc",
    ],
    hdrs = [
        "command.h",
        "flag_names.h",
    ],
    copts = ["-O1"],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//tools:version",
        "//tools/debian:cli11",
    ],
)

cc_folder(
    name = "cli",
    copts = ["-O1"],
    exclude = [
        "command.cc",
        "command.h",
        "flag_names.cc",
        "flag_names.h",
    ],
    units = 2,
    visibility = ["//tools/main:__pkg__"],
    deps = [
        ":command",
        "//engine/algorithm",
        "//engine/base",
        "//engine/learner",
        "//engine/market",
        "//oracles",
        "//oracles:client",
        "//proto:service",
        "//proto:study",
        "//proto:trials",
        "//service",
        "//service/api",
        "//service/runtime",
        "//service/store",
        "//tools/client",
        "//tools/debian:crypto",
        "//tools/debian:grpc_protos",
        "//tools/debian:json",
        "//tools/files/layouts",
        "//tools/files/sheets",
        "//tools/files/tables",
        "//tools/harness/conformance",
        "//tools/harness/environment:play",
        "//tools/harness/environment:server",
        "//tools/harness/experiment",
        "//tools/harness/simulation",
        "//tools/report",
    ],
)
