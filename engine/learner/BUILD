# The Learner, which runs any of the algorithms.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "learner",
    visibility = [
        "//engine/certified:__pkg__",
        "//engine/paper:__pkg__",
        "//engine/testing:__pkg__",
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/certified",
        "//engine/market",
        "//engine/model",
        "//engine/paper",
        "//engine/stats",
    ],
)

cc_folder_tests(
    name = "tests",
    deps = [
        ":learner",
        "//engine/algorithm",
        "//engine/market",
        "//engine/model",
        "//engine/stats",
        "//engine/testing",
    ],
)
