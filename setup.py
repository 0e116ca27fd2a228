"""Builds the Cython core. Everything else about the package is in pyproject.toml."""

import os
import re
import shutil
import sysconfig
from collections.abc import Iterator
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

PACKAGE = "brils._core"
SOURCES = Path("src")
CHECKED = os.environ.get("BRILS_CHECKED") == "1"  # bounds checks on every memoryview
STAGE = Path("build", "checked" if CHECKED else "cython")
# One wheel serves CPython 3.11 and later. Free-threaded builds have no stable ABI.
STABLE_ABI = not (sysconfig.get_config_var("Py_GIL_DISABLED") or os.environ.get("BRILS_FULL_ABI"))

IS_UNIVERSAL = sysconfig.get_platform().endswith("universal2")  # macOS: x86-64 and ARM64 in one
IS_X86 = IS_UNIVERSAL or sysconfig.get_platform().endswith(("x86_64", "amd64"))
IS_MSVC = sysconfig.get_platform().startswith("win")
# No fused multiply-add: a score must have the same bits on every instruction set.
COMMON_FLAGS = (
    ["/O2", "/fp:precise", "/Zc:preprocessor"] if IS_MSVC else ["-O3", "-g0", "-ffp-contract=off"]
)
INSTRUCTION_SETS: dict[str, list[str]] = {"baseline": []}
if IS_X86:
    INSTRUCTION_SETS["avx2"] = ["/arch:AVX2"] if IS_MSVC else ["-mavx2"]
    INSTRUCTION_SETS["avx512"] = ["/arch:AVX512"] if IS_MSVC else ["-mavx512f", "-mavx512bw"]
# The modules that are compiled per instruction set: each one's builds, with their lane widths.
VECTOR_BUILDS = {"kernels": {"16": 16, "32": 32, "64": 64}, "beams": {"beams": 32}}
ONE_LANE = ["-DBRILS_PLAIN", "-DLANE_BITS=64"]  # for all other modules


def on_x86(flags: list[str]) -> list[str]:
    """The ARM64 half of a universal build gets none of them, and loads only the baseline."""
    return [word for flag in flags for word in ("-Xarch_x86_64", flag)] if IS_UNIVERSAL else flags


def stage(source: Path, package: str = PACKAGE) -> str:
    """Copy a source to where Cython expects a member of the package."""
    folder = STAGE.joinpath(*package.split("."))
    folder.mkdir(parents=True, exist_ok=True)
    return str(shutil.copy2(source, folder))


def extension(name: str, source: str, flags: list[str], package: str = PACKAGE) -> Extension:
    return Extension(
        f"{package}.{name}",
        [source],
        include_dirs=[str(SOURCES / "vector")],
        depends=[str(SOURCES / "vector" / "vector.h")],
        extra_compile_args=COMMON_FLAGS + flags,
        define_macros=[("Py_LIMITED_API", "0x030B0000")] if STABLE_ABI else [],
        py_limited_api=STABLE_ABI,
    )


def translated() -> list[Extension]:
    """Every module, turned into C."""
    for source in [*SOURCES.glob("*/*.pxd"), *SOURCES.glob("*/*.pxi")]:
        stage(source)
    stage(Path("brils", "capi.pxd"), "brils")
    # Cython's memoryview support, compiled once. It also enters sys.modules by its bare name.
    runtime = STAGE.joinpath(*PACKAGE.split("."), "brils_cython.c")
    modules = [extension("brils_cython", str(runtime), [])]
    for source in sorted(SOURCES.glob("*/*.pyx")):
        package = "brils" if source.stem == "capi" else PACKAGE
        flags = ONE_LANE + on_x86(["-DBRILS_X86"] * IS_X86)
        modules.append(extension(source.stem, stage(source, package), flags, package))
    return cythonize(
        modules,
        include_path=[str(STAGE)],
        shared_utility_qualified_name=f"{PACKAGE}.brils_cython",
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "freethreading_compatible": True,
        },
    )


def builds_of(module: Extension) -> Iterator[Extension]:
    """Cython is slow, so the builds of a vector module share its C, under names of their own."""
    source = Path(module.sources[0])
    if source.stem not in VECTOR_BUILDS:
        yield module
        return
    for simd, flags in INSTRUCTION_SETS.items():
        for suffix, bits in VECTOR_BUILDS[source.stem].items():
            name = f"{simd}_{suffix}"
            copy = shutil.copy2(source, source.with_stem(name))
            defines = [f"-DLANE_BITS={bits}", f"-DPyInit_{source.stem}=PyInit_{name}"]
            yield extension(name, str(copy), on_x86([*flags, f"-DBRILS_{simd.upper()}"]) + defines)


def description() -> str:
    """The README for a package index, where paths lead nowhere: a link names its file instead."""
    target = r"\[([^\]]*)\]\((?!\w+:|#)([^)#]+)[^)]*\)"  # a text, and a relative path

    def in_words(link: re.Match[str]) -> str:
        text, path = link[1], f"`{link[2]}`"
        return path if text == path else f"{text} ({path})"

    readme = re.sub(rf"!{target}\n*", "", Path("README.md").read_text(encoding="utf-8"))
    return re.sub(target, in_words, readme) + "\nThe files named here are in the source archive.\n"


class ParallelBuild(build_ext):
    def finalize_options(self) -> None:
        super().finalize_options()
        self.parallel = self.parallel or os.cpu_count()


setup(
    ext_modules=[build for module in translated() for build in builds_of(module)],
    long_description=description(),
    long_description_content_type="text/markdown",
    cmdclass={"build_ext": ParallelBuild},
    options={"bdist_wheel": {"py_limited_api": "cp311"}} if STABLE_ABI else {},
)
