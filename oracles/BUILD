load("@rules_cc//cc:defs.bzl", "cc_library")

# The service never sees a source of rewards.
USERS = [
    "//tests:__subpackages__",
    "//tools:__subpackages__",
]

cc_library(
    name = "source_table",
    hdrs = ["source_table.h"],
    visibility = USERS,
)
