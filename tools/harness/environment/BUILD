load("@rules_cc//cc:defs.bzl", "cc_library", "cc_test")

package(default_visibility = [
    "//tests:__subpackages__",
    "//tools:__subpackages__",
])

cc_library(
    name = "play",
    srcs = [
        "contender.cc",
        "episode.cc",
        "play.cc",
        "problem.cc",
        "scorecard.cc",
    ],
    hdrs = [
        "contender.h",
        "episode.h",
        "play.h",
        "problem.h",
        "scorecard.h",
    ],
    deps = [
        "//engine:cover",
        "//engine:generator",
        "//engine:learner",
        "//engine:mix",
        "//engine:quote",
        "//engine:setting_table",
        "//engine:stable_matching",
        "//engine/baselines",
        "//engine/model:envy",
        "//oracles:table_oracle",
        "//tools/debian:absl",
        "//tools/harness/simulation:in_process",
    ],
)

cc_library(
    name = "server",
    srcs = [
        "environment_server.cc",
        "episodes.cc",
        "episodes.h",
        "messages.cc",
        "messages.h",
        "suite.cc",
        "suite.h",
    ],
    hdrs = ["environment_server.h"],
    deps = [
        ":play",
        "//proto:environment",
        "//service:convert",
        "//service:endpoint",
        "//service:log",
        "//service:server_options",
    ],
)

cc_test(
    name = "play_test",
    size = "small",
    srcs = ["play_test.cc"],
    deps = [
        ":play",
        "//engine/testing:brute_force",
        "//engine/testing:random_market",
        "//engine/testing:refusal",
        "//tools/debian:gtest",
    ],
)
