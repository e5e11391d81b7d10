# SPDX-License-Identifier: GPL-2.0-only
# The program, with the commands of api/ and those that it alone has.
set(left_out main.cc)
if(NOT PCSMA_HAVE_NS3)
  list(APPEND left_out try-command.cc)
endif()
pcsma_add_commands(pcsma-cli ${left_out})
target_link_libraries(
  pcsma-cli PUBLIC pcsma-api pcsma-experiments Boost::program_options Boost::filesystem
                   nlohmann_json::nlohmann_json Threads::Threads
)

add_executable(pcsma main.cc)
target_link_libraries(pcsma PRIVATE pcsma-cli pcsma-api-commands pcsma-cli-commands)
if(PCSMA_HAVE_NS3)
  target_link_libraries(pcsma-cli PUBLIC pcsma-try)
  target_link_libraries(pcsma PRIVATE pcsma-simulate-command)
endif()
