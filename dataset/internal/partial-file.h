// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_PARTIAL_FILE_H
#define PCSMA_PARTIAL_FILE_H

#include <cstdint>
#include <string>
#include <string_view>

namespace pcsma
{

/**
 * A file of lines that takes long to write. It grows as PATH.partial, which outlives a kill or a
 * full disk so that a later run can go on from it, and replaces PATH only when it is complete.
 *
 * Every method throws LimitError when the disk is full, and InputError for any other failure.
 */
class PartialFile
{
  public:
    /**
     * @param settings whatever decides the lines, as lines that each start with a name. Lines
     *        left under other settings are refused.
     * @param restart discard the lines left by an earlier run, whatever its settings
     */
    PartialFile(const std::string& path, const std::string& settings, bool restart);

    /// Keeps the lines for a later run, if there are any.
    ~PartialFile();

    PartialFile(const PartialFile&) = delete;
    PartialFile& operator=(const PartialFile&) = delete;

    /// The whole lines that an earlier run left.
    uint64_t CountLines() const;

    /// Cut off all after the first @p nLines, which are at most CountLines(). Call before Append().
    void KeepLines(uint64_t nLines);

    void Append(std::string_view lines);

    /// Put the file in place.
    void Commit();

  private:
    struct Extent
    {
        uint64_t lines{0};
        uint64_t bytes{0};
    };

    /// Lock the file, and check or record the settings.
    void Claim(const std::string& settings, bool restart);

    Extent Measure(uint64_t maxLines) const;

    /// Throw for the cause in errno, unless @p succeeded.
    void Require(bool succeeded) const;

    std::string m_target; ///< with symbolic links followed
    std::string m_partial;
    std::string m_settings;
    int m_descriptor{-1};
};

} // namespace pcsma

#endif // PCSMA_PARTIAL_FILE_H
