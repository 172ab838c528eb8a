# The benchmark: episodes that any learner can play, and the server that offers them.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_unity_library")

cc_unity_library(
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
    visibility = [
        "//tests:__subpackages__",
        "//tools/cli:__pkg__",
        "//tools/harness:__subpackages__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/baselines",
        "//engine/learner",
        "//engine/market",
        "//engine/model",
        "//oracles",
        "//tools/harness/simulation",
    ],
)

cc_unity_library(
    name = "server",
    srcs = [
        "environment_server.cc",
        "episodes.cc",
        "messages.cc",
        "suite.cc",
    ],
    hdrs = [
        "environment_server.h",
        "episodes.h",
        "messages.h",
        "suite.h",
    ],
    visibility = [
        "//tests:__subpackages__",
        "//tools/cli:__pkg__",
        "//tools/harness:__subpackages__",
    ],
    deps = [
        ":play",
        "//engine/base",
        "//engine/market",
        "//proto:environment",
        "//service/api",
        "//service/rpc",
        "//service/runtime",
    ],
)

cc_folder_tests(
    name = "tests",
    deps = [
        ":play",
        "//engine/baselines",
        "//engine/testing",
        "//tools/harness/simulation",
    ],
)
