load("@rules_cc//cc:defs.bzl", "cc_binary")

cc_binary(
    name = "count_runs",
    srcs = ["count_runs.cc"],
    deps = [
        "//engine/base",
        "//tools/debian:absl",
        "//tools/harness/simulation",
    ],
)
