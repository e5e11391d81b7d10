# SPDX-License-Identifier: GPL-2.0-only
"""Lets pip build the Python package through CMake, which also gets the words in CMAKE_ARGS."""

import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from setuptools import Extension, setup
from setuptools.command.build_ext import build_ext

ROOT = Path(__file__).resolve().parent


class BuildWithCMake(build_ext):  # type: ignore[misc]
    def run(self) -> None:
        if not shutil.which("cmake"):
            sys.exit("pcsma needs CMake 3.18 or later, which is not on PATH")
        package = Path(self.get_ext_fullpath("pcsma._core")).parent
        build = Path(self.build_temp).resolve()
        options = [
            f"-DPython3_EXECUTABLE={sys.executable}",
            "-DPCSMA_WITH_MPI=OFF",
            "-DPCSMA_WITH_TORCH=OFF",
            # The extensions lie one and two folders deep, with the libraries beside the first.
            "-DCMAKE_BUILD_RPATH=$ORIGIN;$ORIGIN/..",
            "-DCMAKE_BUILD_RPATH_USE_ORIGIN=ON",
            *shlex.split(os.environ.get("CMAKE_ARGS", "")),
        ]
        jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or str(os.cpu_count())
        subprocess.run(["cmake", "-S", ROOT, "-B", build, *options], check=True)
        subprocess.run(["cmake", "--build", build, "-j", jobs, "-t", "pcsma-python"], check=True)

        shutil.copytree(build / "python" / "pcsma", package, dirs_exist_ok=True)
        for library in build.glob("libpcsma-*"):
            if not library.is_symlink():
                shutil.copy(library, package)


# Away from the clone's build/, which belongs to the stand-alone build.
with tempfile.TemporaryDirectory(prefix="pcsma-build-") as folder:
    setup(
        version=(ROOT / "VERSION").read_text().strip(),
        ext_modules=[Extension("pcsma._core", sources=[])],
        cmdclass={"build_ext": BuildWithCMake},
        options={"build": {"build_base": folder}},
    )
