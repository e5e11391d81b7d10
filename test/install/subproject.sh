#!/usr/bin/env bash
# SPDX-License-Identifier: GPL-2.0-only
# As part of another project, pcsma leaves that project's settings, names and files alone.
# shellcheck source=test/support/common.sh
source "$(dirname "$0")/../support/common.sh"

cp "$root/test/install/consumer/solve.cc" .
cat >CMakeLists.txt <<END
cmake_minimum_required(VERSION 3.18)
project(parent LANGUAGES CXX)
function(build_lib)
endfunction()
add_custom_target(tests)
add_custom_target(benchmarks)
add_subdirectory("$root" pcsma)
add_executable(solve solve.cc)
target_link_libraries(solve PRIVATE pcsma::surrogate)
END
unset CMAKE_BUILD_TYPE CMAKE_EXPORT_COMPILE_COMMANDS
cmake -S . -B out -G 'Unix Makefiles' -DPCSMA_WITH_TORCH=OFF -DPCSMA_WITH_MPI=OFF >/dev/null

expect 0 '^CMAKE_BUILD_TYPE:STRING=$' cat out/CMakeCache.txt
grep -E '^(CPACK_|CMAKE_PROJECT_VERSION|CMAKE_INSTALL_LIBDIR)' out/CMakeCache.txt &&
    fail "the parent's cache has our settings"
files=$(cd out && echo *)
[[ $files == 'CMakeCache.txt CMakeFiles Makefile cmake_install.cmake pcsma' ||
    $files == 'CMakeCache.txt CMakeFiles cmake_install.cmake Makefile pcsma' ]] ||
    fail "the parent's build folder has $files"
cmake --install out --prefix prefix >/dev/null
[[ ! -e prefix ]] || fail "the parent installs our files"

expect 0 'Building CXX' make -C out solve.cc.o
grep -E -- '-O2|-Wall' out/CMakeFiles/solve.dir/flags.make && fail "the parent has our flags"
expect 0 ' -O2' cat out/pcsma/solver/CMakeFiles/pcsma-solver.dir/flags.make
