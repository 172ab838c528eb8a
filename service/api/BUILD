# Converts between the API's messages and the engine's types. It needs no running server.

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "api",
    exclude = [
        "server_level.h",
        "test_learner.h",
        "user_message.cc",
        "user_message.h",
    ],
    visibility = [
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        ":wire",
        "//engine/algorithm",
        "//engine/base",
        "//engine/learner",
        "//engine/market",
        "//proto:market",
        "//proto:service",
        "//proto:study",
        "//proto:trials",
    ],
)

# What any client needs to understand a server. It does not depend on the learners.
cc_library(
    name = "wire",
    srcs = ["user_message.cc"],
    hdrs = [
        "server_level.h",
        "user_message.h",
    ],
    visibility = ["//oracles:__pkg__"],
    deps = [
        "//engine/base",
        "//proto:study",
        "//proto:trials",
    ],
)

cc_library(
    name = "test_learner",
    testonly = True,
    hdrs = ["test_learner.h"],
    visibility = ["//service:__subpackages__"],
    deps = [":api"],
)

cc_folder_tests(
    name = "tests",
    deps = [":api"],
)
