# Reads and writes CSV files and workbooks as rows of cells.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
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

cc_folder_tests(
    name = "tests",
    deps = [
        ":tables",
        "//engine/base",
        "//tools/files/layouts:test_files",
    ],
)
