"""Points Bazel's rule sets at Debian's copies, so that a build downloads nothing."""

def _rules_cc_impl(ctx):
    copy = ctx.execute(["cp", "-RL", "/usr/share/bazel/rules/cc/.", "."])
    if copy.return_code:
        fail("cannot copy rules_cc; is bazel-rules-cc installed? " + copy.stderr)

    # Debian's rules_cc is newer than its Bazel, which lacks use_cpp_toolchain.
    for path in ["cc/private/rules_impl/compiler_flag.bzl", "cc/private/rules_impl/cc_flags_supplier.bzl"]:
        text = ctx.read(path).replace(', "use_cpp_toolchain"', "")
        ctx.file(path, text.replace("use_cpp_toolchain()", '["@bazel_tools//tools/cpp:toolchain_type"]'))

_rules_cc = repository_rule(implementation = _rules_cc_impl)

# Each release of Abseil divides its code among libraries in another way.
_ABSEIL_PARTS = [
    "bad_optional_access",
    "base",
    "city",
    "cord",
    "cord_internal",
    "cordz_info",
    "crc_cord_state",
    "hash",
    "int128",
    "kernel_timeout_internal",
    "low_level_hash",
    "raw_hash_set",
    "raw_logging_internal",
    "spinlock_wait",
    "status",
    "statusor",
    "str_format_internal",
    "string_view",
    "strings",
    "strings_internal",
    "synchronization",
    "throw_delegate",
    "time",
    "time_zone",
]

def _abseil_impl(ctx):
    folder = "/usr/lib/" + ctx.execute(["g++", "-print-multiarch"]).stdout.strip()
    parts = [part for part in _ABSEIL_PARTS if ctx.path("{}/libabsl_{}.so".format(folder, part)).exists]
    if not parts:
        fail("found no Abseil in " + folder + "; is libabsl-dev installed?")
    ctx.file("BUILD")
    ctx.file("libraries.bzl", "ABSEIL_LINKOPTS = " + repr(["-labsl_" + part for part in parts]))

_abseil = repository_rule(implementation = _abseil_impl, local = True)

# buildifier: disable=unnamed-macro
def debian_repositories():
    """Defines every repository that the build refers to."""
    _abseil(name = "abseil")
    _rules_cc(name = "rules_cc")
    native.local_repository(name = "rules_java", path = "/usr/share/bazel/rules/java")
    native.local_repository(name = "rules_proto", path = "/usr/share/bazel/rules/proto")
    native.local_repository(name = "bazel_skylib", path = "/usr/share/bazel/tools/skylib")
