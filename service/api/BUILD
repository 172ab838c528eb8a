# Converts between the API's messages and the engine's types. It needs no running server.

load("@rules_cc//cc:defs.bzl", "cc_library")
load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "api",
    exclude = ["test_learner.h"],
    visibility = [
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/learner",
        "//engine/market",
        "//proto:market",
        "//proto:server_level",
        "//proto:service",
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
