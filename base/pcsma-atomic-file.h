// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_ATOMIC_FILE_H
#define PCSMA_ATOMIC_FILE_H

#include <cstdio>
#include <string>
#include <string_view>

namespace pcsma
{

/**
 * A file that appears whole or not at all. Bytes go to a temporary file beside it, which Commit()
 * syncs and renames. Until then a file of the same name is untouched. A device or a pipe, such as
 * /dev/stdout, is written directly.
 *
 * So that a killed program leaves nothing behind, the temporary file has no name before Commit().
 * On a file system that cannot do that, it exists from the first Write().
 *
 * Every method throws LimitError when the disk is full, and InputError for any other failure.
 */
class AtomicFile
{
  public:
    /// Construct it before a long computation, so that a bad path is reported at once.
    explicit AtomicFile(std::string path);

    /// Discards what was written, unless it was committed.
    ~AtomicFile();

    AtomicFile(const AtomicFile&) = delete;
    AtomicFile& operator=(const AtomicFile&) = delete;

    /// Append @p bytes. Buffered.
    void Write(std::string_view bytes);

    /// Put the file in place. Nothing may be written afterwards.
    void Commit();

  private:
    /// Open the temporary file, if that is still to do.
    void Open();

    void Discard() noexcept;

    /// Discard, and throw for the cause in errno.
    [[noreturn]] void Fail();

    std::string m_path;      ///< as the user gave it
    std::string m_target;    ///< with symbolic links followed; empty when writing directly
    std::string m_temporary; ///< empty while it has no name
    std::FILE* m_file{nullptr};
    bool m_isPending{false}; ///< the temporary file is yet to be opened
};

/// Replace the file at @p path with @p bytes, through an AtomicFile.
void WriteFile(const std::string& path, std::string_view bytes);

} // namespace pcsma

#endif // PCSMA_ATOMIC_FILE_H
