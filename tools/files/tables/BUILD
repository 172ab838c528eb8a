# Reads and writes CSV files and workbooks as rows of cells.

load("@rules_cc//cc:defs.bzl", "cc_test")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "tables",
    visibility = [
        "//tools/cli:__pkg__",
        "//tools/files:__subpackages__",
        "//tools/report:__pkg__",
        "//tools/web:__pkg__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//tools/debian:csv",
        "//tools/debian:expat",
        "//tools/debian:uchardet",
        "//tools/debian:utf8proc",
        "//tools/debian:xlsxwriter",
        "//tools/debian:zip",
    ],
)

cc_test(
    name = "names_test",
    size = "small",
    srcs = ["names_test.cc"],
    deps = [
        ":tables",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "table_reader_test",
    size = "small",
    srcs = ["table_reader_test.cc"],
    deps = [
        ":tables",
        "//engine/base",
        "//tools/debian:gtest",
        "//tools/files/layouts:test_files",
    ],
)
