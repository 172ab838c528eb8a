load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

package(default_visibility = [
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

cc_library(
    name = "headings",
    srcs = ["headings.cc"],
    hdrs = ["headings.h"],
    deps = [
        "//engine:batch",
        "//tools/cli/tables:cells",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "reading_flags",
    srcs = ["reading_flags.cc"],
    hdrs = [
        "reading_flags.h",
        "remarks.h",
    ],
    deps = [
        ":headings",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/cli/tables:cells",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "pair_file",
    srcs = [
        "cell_list.cc",
        "name_index.cc",
        "pair_file.cc",
    ],
    hdrs = [
        "cell_list.h",
        "layout.h",
        "name_index.h",
        "pair_file.h",
    ],
    deps = [
        ":headings",
        ":reading_flags",
        "//engine:batch",
        "//engine:market",
        "//engine:quote",
        "//engine:settings",
        "//engine:status_macros",
        "//oracles:source_table",
        "//tools/cli/tables:cells",
        "//tools/cli/tables:table",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "description",
    srcs = ["description.cc"],
    hdrs = ["description.h"],
    deps = [
        ":pair_file",
        ":reading_flags",
        "//engine:quote",
        "//tools/cli/tables:cells",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "proposals",
    srcs = [
        "columns.cc",
        "proposals.cc",
        "propose_lists.cc",
        "propose_matrices.cc",
        "propose_pairs.cc",
        "stray_columns.cc",
    ],
    hdrs = [
        "columns.h",
        "proposals.h",
        "stray_columns.h",
    ],
    deps = [
        ":headings",
        ":pair_file",
        ":reading_flags",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/cli/tables:cells",
        "//tools/cli/tables:table",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "other_formats",
    srcs = [
        "json_limits.cc",
        "json_rows.cc",
        "preflib_rows.cc",
    ],
    hdrs = [
        "json_limits.h",
        "json_rows.h",
        "preflib_rows.h",
    ],
    deps = [
        ":headings",
        "//engine:batch",
        "//engine:market",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/cli/tables:cells",
        "//tools/cli/tables:table",
        "//tools/debian:absl",
        "//tools/debian:json",
    ],
)

cc_library(
    name = "survey",
    srcs = [
        "direction.cc",
        "layout_choice.cc",
        "survey.cc",
    ],
    hdrs = [
        "direction.h",
        "layout_choice.h",
        "survey.h",
    ],
    deps = [
        ":description",
        ":other_formats",
        ":pair_file",
        ":proposals",
        ":reading_flags",
        "//engine:quote",
        "//engine:status_macros",
        "//tools/cli/tables:cells",
        "//tools/cli/tables:table",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "inputs",
    srcs = [
        "capacities_file.cc",
        "inputs.cc",
        "json_market.cc",
        "market_file.cc",
        "prior_file.cc",
        "shared_pairs.cc",
        "source_file.cc",
    ],
    hdrs = [
        "capacities_file.h",
        "inputs.h",
        "json_market.h",
        "market_draft.h",
        "market_file.h",
        "prior_file.h",
        "shared_pairs.h",
        "source_file.h",
    ],
    deps = [
        ":description",
        ":other_formats",
        ":pair_file",
        ":proposals",
        ":reading_flags",
        ":survey",
        "//engine:batch",
        "//engine:market",
        "//engine:positions",
        "//engine:quote",
        "//engine:settings",
        "//engine:status_macros",
        "//oracles:source_table",
        "//service:convert",
        "//tools/cli/tables:cells",
        "//tools/cli/tables:table",
        "//tools/debian:absl",
        "//tools/debian:protobuf",
    ],
)

cc_library(
    name = "market_writer",
    srcs = ["market_writer.cc"],
    hdrs = ["market_writer.h"],
    deps = [
        "//engine:market",
        "//tools/cli/tables:writers",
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
        "//tools/debian:zip",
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
    name = "layouts_test",
    size = "small",
    srcs = ["layouts_test.cc"],
    deps = [
        ":test_files",
        "//tools/debian:absl",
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
    name = "random_layouts_test",
    size = "small",
    srcs = ["random_layouts_test.cc"],
    deps = [
        ":test_files",
        "//engine:stable_matching",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)
