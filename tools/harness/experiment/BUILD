load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

package(default_visibility = [
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

cc_library(
    name = "anytime",
    srcs = ["anytime.cc"],
    hdrs = ["anytime.h"],
    deps = [
        "//engine:learner",
        "//engine:stable_matching",
    ],
)

cc_library(
    name = "lower_bound",
    srcs = ["lower_bound.cc"],
    hdrs = ["lower_bound.h"],
    deps = ["//engine:market"],
)

cc_library(
    name = "results_file",
    srcs = [
        "results_file.cc",
        "row_format.cc",
    ],
    hdrs = [
        "results_file.h",
        "row_format.h",
    ],
    deps = [
        ":sweep",
        "//engine:mix",
        "//engine:quote",
        "//engine:setting_table",
        "//engine:status_macros",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "sweep",
    srcs = ["sweep.cc"],
    hdrs = ["sweep.h"],
    deps = [
        ":anytime",
        ":lower_bound",
        "//engine:setting_table",
        "//oracles:table_oracle",
        "//tools/debian:absl",
        "//tools/harness/environment:play",
        "//tools/harness/simulation:in_process",
    ],
)

cc_test(
    name = "experiment_test",
    size = "small",
    srcs = ["experiment_test.cc"],
    deps = [
        ":anytime",
        ":lower_bound",
        ":results_file",
        ":sweep",
        "//engine:learner",
        "//engine/testing:random_market",
        "//engine/testing:refusal",
        "//engine/testing:simulator",
        "//tools/debian:gtest",
    ],
)
