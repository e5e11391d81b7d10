# SPDX-License-Identifier: GPL-2.0-only
cmake_minimum_required(VERSION 3.18)
set(PCSMA_VERSION 1.0.0)
set(PCSMA_ROOT "${CMAKE_CURRENT_SOURCE_DIR}")

project(pcsma VERSION ${PCSMA_VERSION} LANGUAGES CXX)
include(cmake/standalone.cmake)
