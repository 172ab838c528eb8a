# The five algorithms of the paper.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "paper",
    visibility = ["//engine/learner:__pkg__"],
    deps = [
        "//engine/algorithm",
        "//engine/market",
        "//engine/stats",
    ],
    alwayslink = True,
)

cc_folder_tests(
    name = "tests",
    deps = [
        "//engine/learner",
        "//engine/market",
        "//engine/testing",
    ],
)
