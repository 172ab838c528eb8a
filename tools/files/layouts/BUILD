# Works out what the rows of a market, means or prior file mean.

load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")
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

# tools/files/fuzz links this with libFuzzer; the normal build only compiles it.
cc_library(
    name = "inputs_fuzzer",
    srcs = ["inputs_fuzzer.cc"],
    deps = [
        ":layouts",
        "//tools/debian:zip",
    ],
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

cc_test(
    name = "inputs_test",
    size = "small",
    srcs = ["inputs_test.cc"],
    deps = [
        ":layouts",
        ":test_files",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "layouts_test",
    size = "small",
    srcs = ["layouts_test.cc"],
    deps = [
        ":test_files",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "market_file_test",
    size = "small",
    srcs = ["market_file_test.cc"],
    deps = [
        ":layouts",
        ":test_files",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "random_layouts_test",
    size = "small",
    srcs = ["random_layouts_test.cc"],
    deps = [
        ":test_files",
        "//engine/market",
        "//tools/debian:gtest",
    ],
)
