load("@rules_cc//cc:defs.bzl", "cc_library")

cc_library(
    name = "programme",
    srcs = [
        "leaving.cc",
        "links.cc",
        "ratings.cc",
    ],
    hdrs = [
        "await.h",
        "leaving.h",
        "links.h",
        "ratings.h",
        "rows.h",
    ],
    visibility = ["//tools/web:__pkg__"],
    deps = [
        "//proto:programme",
        "//service:log",
        "//service:registry",
        "//service:study",
    ],
)
