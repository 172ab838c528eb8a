filegroup(
    name = "example",
    srcs = glob(["example/*.csv"]),
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
)

filegroup(
    name = "programme",
    srcs = [
        "example/programme/projects.csv",
        "example/programme/wishes.csv",
    ],
    visibility = ["//tools/web:__pkg__"],
)
