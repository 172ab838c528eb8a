load("@rules_cc//cc:defs.bzl", "cc_library")

USERS = [
    "//service:__subpackages__",
    "//tests:__subpackages__",
    "//tools:__subpackages__",
]

cc_library(
    name = "convert",
    srcs = ["convert.cc"],
    hdrs = ["convert.h"],
    visibility = USERS,
    deps = ["//engine:learner", "//engine:quote", "//engine:stable_matching", "//proto:market", "//proto:study"],
)
