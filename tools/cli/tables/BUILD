load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

package(default_visibility = [
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

cc_library(
    name = "cells",
    srcs = [
        "cell_text.cc",
        "names.cc",
        "numbers.cc",
    ],
    hdrs = [
        "cell_text.h",
        "names.h",
        "numbers.h",
        "place.h",
    ],
    deps = [
        "//engine:quote",
        "//engine:settings",
        "//tools/debian:absl",
        "//tools/debian:utf8proc",
    ],
)

cc_library(
    name = "table",
    srcs = [
        "header_search.cc",
        "row_splitter.cc",
        "survey_tools.cc",
        "table.cc",
        "table_reader.cc",
        "text_file.cc",
    ],
    hdrs = [
        "header_search.h",
        "row_splitter.h",
        "survey_tools.h",
        "table.h",
        "table_reader.h",
        "text_file.h",
    ],
    deps = [
        ":cells",
        ":row",
        ":workbook",
        "//engine:quote",
        "//engine:settings",
        "//engine:status_macros",
        "//tools/debian:absl",
        "//tools/debian:csv",
        "//tools/debian:uchardet",
    ],
)

cc_library(
    name = "row",
    srcs = ["row.cc"],
    hdrs = ["row.h"],
    deps = [
        ":cells",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "workbook",
    srcs = [
        "archive.cc",
        "cell_format.cc",
        "workbook.cc",
    ],
    hdrs = [
        "archive.h",
        "cell_format.h",
        "workbook.h",
    ],
    deps = [
        ":cells",
        ":row",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
        "//tools/debian:expat",
        "//tools/debian:utf8proc",
        "//tools/debian:zip",
    ],
)

cc_library(
    name = "writers",
    srcs = [
        "csv_writer.cc",
        "table_output.cc",
    ],
    hdrs = [
        "csv_writer.h",
        "table_output.h",
        "table_writer.h",
    ],
    deps = [
        ":cells",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
        "//tools/debian:csv",
        "//tools/debian:xlsxwriter",
    ],
)

cc_test(
    name = "names_test",
    size = "small",
    srcs = ["names_test.cc"],
    deps = [
        ":cells",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "table_reader_test",
    size = "small",
    srcs = ["table_reader_test.cc"],
    deps = [
        ":table",
        ":writers",
        "//engine:status_macros",
        "//tools/cli/inputs:test_files",
        "//tools/debian:gtest",
    ],
)
