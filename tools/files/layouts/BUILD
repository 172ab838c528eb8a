# Works out what the rows of a market, means or prior file mean.

load("@rules_cc//cc:defs.bzl", "cc_binary", "cc_library")
load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "layouts",
    exclude = [
        "inputs_fuzzer.cc",
        "test_files.cc",
        "test_files.h",
    ],
    units = 2,
    visibility = [
        "//tools/cli:__pkg__",
        "//tools/files/sheets:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/market",
        "//oracles",
        "//proto:trials",
        "//service/api",
        "//tools/debian:json",
        "//tools/files/tables",
    ],
)

# The normal build only compiles this.
cc_library(
    name = "inputs_fuzzer",
    srcs = ["inputs_fuzzer.cc"],
    deps = [
        ":layouts",
        "//tools/debian:zip",
    ],
    alwayslink = True,
)

# tools/files/fuzz builds this. Its main function comes from libFuzzer.
cc_binary(
    name = "fuzzer",
    tags = ["manual"],
    deps = [":inputs_fuzzer"],
)

cc_library(
    name = "test_files",
    testonly = True,
    srcs = ["test_files.cc"],
    hdrs = ["test_files.h"],
    visibility = ["//tools/files:__subpackages__"],
    deps = [
        ":layouts",
        "//engine/testing",
        "//tools/debian:gtest",
    ],
)

cc_folder_tests(
    name = "tests",
    deps = [
        ":layouts",
        ":test_files",
        "//engine/market",
    ],
)
