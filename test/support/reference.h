// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_REFERENCE_H
#define PCSMA_TEST_REFERENCE_H

#include <cstdlib>
#include <string>

namespace pcsma::test
{

/// @return whether PCSMA_REFERENCE_DIR names a folder of reference data, which we cannot ship
inline bool
HaveReference()
{
    const char* folder = std::getenv("PCSMA_REFERENCE_DIR");
    return folder != nullptr && *folder != '\0';
}

/// @return the path of @p name, such as "topologies/leipzig.edges", or "" without reference data
inline std::string
ReferencePath(const std::string& name)
{
    return HaveReference() ? std::getenv("PCSMA_REFERENCE_DIR") + ('/' + name) : "";
}

} // namespace pcsma::test

/// Leave a GoogleTest test, as skipped, when there is no reference data.
#define PCSMA_SKIP_WITHOUT_REFERENCE()                                                             \
    if (!pcsma::test::HaveReference())                                                             \
    GTEST_SKIP() << "PCSMA_REFERENCE_DIR is not set"

#endif // PCSMA_TEST_REFERENCE_H
