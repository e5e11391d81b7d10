// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TEST_TEMPORARY_FOLDER_H
#define PCSMA_TEST_TEMPORARY_FOLDER_H

#include <cerrno>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <string>
#include <system_error>

namespace pcsma::test
{

/// @return every byte of the file at @p path; throws if it cannot be opened
inline std::string
ReadFile(const std::string& path)
{
    std::ifstream in(path, std::ios::binary);
    if (!in)
    {
        throw std::system_error(errno, std::generic_category(), path);
    }
    std::ostringstream bytes;
    bytes << in.rdbuf();
    return bytes.str();
}

/// A new, empty folder that is removed, with all it holds, when the object dies.
class TemporaryFolder
{
  public:
    TemporaryFolder()
        : m_path((std::filesystem::temp_directory_path() / "pcsma-XXXXXX").string())
    {
        if (mkdtemp(m_path.data()) == nullptr)
        {
            throw std::system_error(errno, std::generic_category(), m_path);
        }
    }

    TemporaryFolder(const TemporaryFolder&) = delete;
    TemporaryFolder& operator=(const TemporaryFolder&) = delete;

    ~TemporaryFolder()
    {
        std::error_code ignored;
        std::filesystem::remove_all(m_path, ignored);
    }

    /// @return the path of @p name within the folder, or of the folder itself
    std::string Path(const std::string& name = "") const
    {
        return name.empty() ? m_path : m_path + '/' + name;
    }

    /// Create or replace the file @p name. @return its path
    std::string Write(const std::string& name, const std::string& bytes) const
    {
        std::ofstream out;
        out.exceptions(std::ios::failbit | std::ios::badbit);
        out.open(Path(name), std::ios::binary);
        out << bytes << std::flush;
        return Path(name);
    }

    /// @return every byte of the file @p name
    std::string Read(const std::string& name) const
    {
        return ReadFile(Path(name));
    }

  private:
    std::string m_path;
};

} // namespace pcsma::test

#endif // PCSMA_TEST_TEMPORARY_FOLDER_H
