load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

# The service never sees a source of rewards.
package(default_visibility = [
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

cc_library(
    name = "source_table",
    hdrs = ["source_table.h"],
)

cc_library(
    name = "bernoulli",
    srcs = ["bernoulli.cc"],
    hdrs = ["bernoulli.h"],
    deps = [
        ":reward_source",
        ":source_index",
        ":tape",
    ],
)

cc_library(
    name = "connection",
    srcs = ["connection.cc"],
    hdrs = ["connection.h"],
    deps = [
        ":connection_options",
        "//engine:quote",
        "//proto:service",
        "//tools/debian:absl",
        "//tools/debian:grpc",
    ],
)

cc_library(
    name = "connection_options",
    hdrs = ["connection_options.h"],
)

cc_library(
    name = "gaussian",
    srcs = ["gaussian.cc"],
    hdrs = ["gaussian.h"],
    deps = [
        ":reward_source",
        ":source_index",
        ":tape",
    ],
)

cc_library(
    name = "oracle_client",
    srcs = ["oracle_client.cc"],
    hdrs = ["oracle_client.h"],
    deps = [
        ":connection",
        ":connection_options",
        ":table_oracle",
        "//engine:quote",
        "//engine:status_macros",
        "//proto:trials",
        "//tools/debian:absl",
    ],
)

cc_library(
    name = "replay",
    srcs = ["replay.cc"],
    hdrs = ["replay.h"],
    deps = [
        ":reward_source",
        ":source_index",
        ":tape",
    ],
)

cc_library(
    name = "reward_source",
    hdrs = ["reward_source.h"],
)

cc_library(
    name = "source_index",
    srcs = ["source_index.cc"],
    hdrs = ["source_index.h"],
    deps = [
        ":source_table",
        "//engine:positions",
        "//engine:quote",
        "//engine:status_macros",
    ],
)

cc_library(
    name = "table_oracle",
    srcs = ["table_oracle.cc"],
    hdrs = ["table_oracle.h"],
    deps = [
        ":bernoulli",
        ":gaussian",
        ":replay",
        ":reward_source",
        ":source_index",
    ],
)

cc_library(
    name = "tape",
    hdrs = ["tape.h"],
    deps = ["//engine:mix"],
)

cc_test(
    name = "sources_test",
    size = "small",
    srcs = ["sources_test.cc"],
    deps = [
        ":source_index",
        ":table_oracle",
        ":tape",
        "//tools/debian:absl",
        "//tools/debian:gtest",
    ],
)

cc_library(
    name = "coin_counter",
    srcs = ["coin_counter.cc"],
    hdrs = ["coin_counter.h"],
    deps = [
        ":tape",
        "//engine:batch",
        "//tools/debian:highway",
    ],
)

cc_test(
    name = "coin_counter_test",
    size = "small",
    srcs = ["coin_counter_test.cc"],
    deps = [
        ":coin_counter",
        "//tools/debian:gtest",
        "//tools/debian:highway",
    ],
)
