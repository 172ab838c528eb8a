load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "in_process",
    srcs = ["in_process.cc"],
    hdrs = ["in_process.h"],
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//engine:learner",
        "//engine:status_macros",
        "//oracles:coin_counter",
        "//oracles:table_oracle",
        "//tools/debian:absl",
    ],
)
