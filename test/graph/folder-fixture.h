// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_FOLDER_FIXTURE_H
#define PCSMA_TEST_FOLDER_FIXTURE_H

#include <gtest/gtest.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <string>

namespace pcsma
{

/// Gives each test an empty folder, and removes it afterwards.
class FolderFixture : public testing::Test
{
  protected:
    void SetUp() override
    {
        m_folder = (std::filesystem::temp_directory_path() / "pcsma-test-XXXXXX").string();
        ASSERT_NE(mkdtemp(m_folder.data()), nullptr);
    }

    void TearDown() override
    {
        std::filesystem::remove_all(m_folder);
    }

    /// The full path of the file @p name in the folder.
    std::string Path(const std::string& name) const
    {
        return m_folder + "/" + name;
    }

    /// @return its full path
    std::string Write(const std::string& name, const std::string& bytes) const
    {
        std::ofstream(Path(name), std::ios::binary) << bytes;
        return Path(name);
    }

    std::string Read(const std::string& name) const
    {
        std::ifstream file(Path(name), std::ios::binary);
        return {std::istreambuf_iterator<char>(file), {}};
    }

    bool Exists(const std::string& name) const
    {
        return std::filesystem::exists(Path(name));
    }

  private:
    std::string m_folder;
};

} // namespace pcsma

#endif // PCSMA_TEST_FOLDER_FIXTURE_H
