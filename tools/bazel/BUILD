# The macros that the BUILD files share.

config_setting(
    name = "compile_files_apart",
    define_values = {"compile_files_apart": "true"},
    visibility = ["//:__subpackages__"],
)

exports_files(
    ["join_tests.sh"],
    visibility = ["//:__subpackages__"],
)
