load("@rules_cc//cc:defs.bzl", "cc_library")

# They are tested where they can be played, in //tools/harness/environment.
cc_library(
    name = "baselines",
    srcs = [
        "aogs.cc",
        "baseline.cc",
        "centralized.cc",
        "conflict_avoiding.cc",
        "etc.cc",
        "indices.h",
    ],
    hdrs = [
        "baseline.h",
        "experience.h",
        "repeated_acceptance.h",
    ],
    visibility = ["//tools/harness:__subpackages__"],
    deps = [
        "//engine:cover",
        "//engine:stable_matching",
        "//engine/model:envy",
        "//engine/model:random",
    ],
)
