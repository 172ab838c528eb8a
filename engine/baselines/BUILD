# Algorithms from the literature. They are tested in //tools/harness/environment.

load("//tools/bazel:unity.bzl", "cc_folder")

cc_folder(
    name = "baselines",
    visibility = ["//tools/harness:__subpackages__"],
    deps = [
        "//engine/market",
        "//engine/model",
    ],
)
