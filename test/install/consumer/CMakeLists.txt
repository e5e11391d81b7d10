# SPDX-License-Identifier: GPL-2.0-only
# A project outside pcsma that uses the installed package.
cmake_minimum_required(VERSION 3.18)
project(consumer LANGUAGES CXX)

find_package(pcsma 1.0 REQUIRED COMPONENTS surrogate OPTIONAL_COMPONENTS ns3 wifi)

add_executable(solve solve.cc)
target_link_libraries(solve PRIVATE pcsma::solver pcsma::surrogate)

if(pcsma_ns3_FOUND)
  add_executable(scenario scenario.cc)
  target_link_libraries(scenario PRIVATE pcsma::ns3)
endif()

if(pcsma_wifi_FOUND)
  add_executable(wifi wifi.cc)
  target_link_libraries(wifi PRIVATE pcsma::wifi)
endif()
