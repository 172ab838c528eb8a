# Markets whose preferences are known, and the matchings of them.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "market",
    copts = ["-O3"],
    visibility = [
        "//engine/algorithm:__pkg__",
        "//engine/baselines:__pkg__",
        "//engine/certified:__pkg__",
        "//engine/learner:__pkg__",
        "//engine/model:__pkg__",
        "//engine/paper:__pkg__",
        "//engine/stats:__pkg__",
        "//engine/testing:__pkg__",
        "//service:__subpackages__",
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
    deps = ["//engine/base"],
)

cc_folder_tests(
    name = "tests",
    deps = [
        ":market",
        "//engine/testing",
    ],
)
