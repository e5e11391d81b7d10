# SPDX-License-Identifier: GPL-2.0-only
# The program, with the commands of api/ and those that it alone has.
pcsma_add_commands(pcsma-cli commands)
target_link_libraries(
  pcsma-cli PUBLIC pcsma-api pcsma-experiments Boost::program_options Boost::filesystem
                   nlohmann_json::nlohmann_json Threads::Threads
)
if(PCSMA_HAVE_NS3)
  target_link_libraries(pcsma-cli PUBLIC pcsma-try)
endif()

add_executable(pcsma main.cc)
target_link_libraries(pcsma PRIVATE pcsma-cli ${PCSMA_API_COMMANDS} ${commands})
