# The algorithms `certified` and `budgeted`.

load("//tools/bazel:tests.bzl", "cc_folder_tests")
load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "certified",
    copts = ["-O3"],
    visibility = ["//engine/learner:__pkg__"],
    deps = [
        "//engine/algorithm",
        "//engine/base",
        "//engine/market",
        "//engine/model",
        "//engine/stats",
    ],
    alwayslink = True,
)

cc_folder_tests(
    name = "tests",
    deps = [
        ":certified",
        "//engine/learner",
        "//engine/market",
        "//engine/stats",
        "//engine/testing",
    ],
)
