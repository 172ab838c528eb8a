# The release's version.

load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "version",
    hdrs = ["version.h"],
    visibility = ["//tools:__subpackages__"],
)
