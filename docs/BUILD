filegroup(
    name = "example",
    srcs = glob(["example/*.csv"]),
    visibility = [
        "//tests:__subpackages__",
        "//tools:__subpackages__",
    ],
)
