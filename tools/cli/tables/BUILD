load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

USERS = [
    "//tests:__subpackages__",
    "//tools:__subpackages__",
]

cc_library(
    name = "capacities_file",
    srcs = ["capacities_file.cc"],
    hdrs = ["capacities_file.h"],
    deps = [
        ":market_draft",
        ":names",
        ":table_reader",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "cell_text",
    srcs = ["cell_text.cc"],
    hdrs = ["cell_text.h"],
    deps = ["//tools/debian:absl"],
)

cc_library(
    name = "csv_writer",
    srcs = ["csv_writer.cc"],
    hdrs = ["csv_writer.h"],
    visibility = USERS,
    deps = [
        ":cell_text",
        "//engine:quote",
        "//tools/debian:csv",
    ],
)

cc_library(
    name = "header_search",
    srcs = ["header_search.cc"],
    hdrs = ["header_search.h"],
    deps = [
        ":cell_text",
        ":numbers",
        ":row_splitter",
        ":text_file",
        "//engine:status_macros",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "inputs",
    srcs = ["inputs.cc"],
    hdrs = ["inputs.h"],
    visibility = USERS,
    deps = [
        ":capacities_file",
        ":market_file",
        ":names",
        ":prior_file",
        ":shared_pairs",
        ":source_file",
        "//engine:market",
        "//engine:quote",
        "//engine:settings",
        "//engine:status_macros",
        "//oracles:source_table",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "market_draft",
    hdrs = ["market_draft.h"],
    deps = [
        ":name_index",
        ":place",
        "//engine:batch",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "market_file",
    srcs = [
        "json_limits.cc",
        "json_limits.h",
        "json_market.cc",
        "json_market.h",
        "market_file.cc",
        "ranking_lists.cc",
        "ranking_lists.h",
        "scored_market.cc",
        "scored_market.h",
    ],
    hdrs = ["market_file.h"],
    deps = [
        ":cell_text",
        ":market_draft",
        ":matrix",
        ":names",
        ":place",
        ":table_reader",
        ":text_file",
        "//engine:market",
        "//engine:quote",
        "//engine:status_macros",
        "//service:convert",
        "//tools/debian:absl",
        "//tools/debian:protobuf",
    ],
)

cc_library(
    name = "market_writer",
    srcs = ["market_writer.cc"],
    hdrs = ["market_writer.h"],
    visibility = USERS,
    deps = [
        ":csv_writer",
        "//engine:market",
    ],
)

cc_library(
    name = "matrix",
    srcs = ["matrix.cc"],
    hdrs = ["matrix.h"],
    deps = [
        ":cell_text",
        ":name_index",
        ":table_reader",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "name_index",
    srcs = ["name_index.cc"],
    hdrs = ["name_index.h"],
    deps = [
        ":names",
        ":place",
        "//engine:batch",
        "//engine:market",
        "//engine:quote",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "names",
    srcs = ["names.cc"],
    hdrs = ["names.h"],
    visibility = USERS,
    deps = [
        "//engine:quote",
        "//tools/debian:absl",
        "//tools/debian:utf8proc",
    ],
)

cc_library(
    name = "numbers",
    srcs = ["numbers.cc"],
    hdrs = ["numbers.h"],
    deps = [
        ":cell_text",
        ":place",
        "//engine:quote",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "place",
    hdrs = ["place.h"],
    visibility = USERS,
    deps = ["//tools/debian:absl"],
)

cc_library(
    name = "row_splitter",
    srcs = ["row_splitter.cc"],
    hdrs = ["row_splitter.h"],
    deps = [
        ":cell_text",
        ":place",
        "//engine:status_macros",
        "//tools/debian:absl",
        "//tools/debian:csv",
    ],
)

cc_library(
    name = "shared_pairs",
    srcs = ["shared_pairs.cc"],
    hdrs = ["shared_pairs.h"],
    deps = [
        ":market_draft",
        ":names",
        ":source_file",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "source_file",
    srcs = ["source_file.cc"],
    hdrs = ["source_file.h"],
    deps = [
        ":matrix",
        ":name_index",
        ":table_reader",
        "//engine:market",
        "//engine:quote",
        "//engine:settings",
        "//engine:status_macros",
        "//oracles:source_table",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "table_reader",
    srcs = ["table_reader.cc"],
    hdrs = ["table_reader.h"],
    visibility = USERS,
    deps = [
        ":cell_text",
        ":header_search",
        ":names",
        ":numbers",
        ":place",
        ":row_splitter",
        ":text_file",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "text_file",
    srcs = ["text_file.cc"],
    hdrs = ["text_file.h"],
    deps = [
        ":place",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/debian:absl",
        "//tools/debian:uchardet",
    ],
)

# tools/cli/tables/fuzz links this with libFuzzer; the normal build only compiles it.
cc_library(
    name = "inputs_fuzzer",
    srcs = ["inputs_fuzzer.cc"],
    deps = [
        ":inputs",
        ":market_writer",
        "//engine:quote",
    ],
)

cc_test(
    name = "inputs_test",
    size = "small",
    srcs = ["inputs_test.cc"],
    deps = [
        ":inputs",
        ":test_files",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "market_file_test",
    size = "small",
    srcs = ["market_file_test.cc"],
    deps = [
        ":market_writer",
        ":test_files",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "names_test",
    size = "small",
    srcs = ["names_test.cc"],
    deps = [
        ":names",
        "//tools/debian:gtest",
    ],
)

cc_test(
    name = "table_reader_test",
    size = "small",
    srcs = ["table_reader_test.cc"],
    deps = [
        ":csv_writer",
        ":table_reader",
        ":test_files",
        "//engine:status_macros",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "test_files",
    testonly = True,
    srcs = ["test_files.cc"],
    hdrs = ["test_files.h"],
    deps = [
        ":inputs",
        "//engine/testing:random_market",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "prior_file",
    srcs = ["prior_file.cc"],
    hdrs = ["prior_file.h"],
    deps = [
        ":names",
        ":place",
        ":source_file",
        "//engine:market",
    ],
)
