// SPDX-License-Identifier: GPL-2.0-only

#include "dataset/internal/partial-file.h"

#include "base/text.h"
#include "pcsma-atomic-file.h"
#include "pcsma-error.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <system_error>

namespace pcsma
{

namespace
{

namespace fs = std::filesystem;

std::string
FindTarget(const std::string& path)
{
    std::error_code error;
    if (fs::exists(path, error) && !fs::is_regular_file(path, error))
    {
        throw InputError("cannot write " + path + ": it is a folder, a device or a pipe");
    }
    const fs::path linked = fs::is_symlink(path, error) ? fs::canonical(path, error) : "";
    return linked.empty() ? path : linked.string();
}

bool
IsEmpty(int descriptor)
{
    return lseek(descriptor, 0, SEEK_END) == 0;
}

/// The first word of each line of @p settings that @p recorded lacks.
std::string
ListChanges(std::string_view settings, const std::string& recorded)
{
    std::string names;
    while (!settings.empty())
    {
        const std::string line(TakeLine(settings));
        if (('\n' + recorded).find('\n' + line + '\n') == std::string::npos)
        {
            names.append(names.empty() ? "" : ", ").append(line, 0, line.find(' '));
        }
    }
    return names;
}

} // namespace

PartialFile::PartialFile(const std::string& path, const std::string& settings, bool restart)
    : m_target(FindTarget(path)),
      m_partial(m_target + ".partial"),
      m_settings(m_partial + ".settings"),
      m_descriptor(open(m_partial.c_str(), O_RDWR | O_CREAT | O_APPEND | O_CLOEXEC, 0666))
{
    Require(m_descriptor >= 0);
    try
    {
        Claim(settings, restart);
    }
    catch (...)
    {
        close(m_descriptor);
        throw;
    }
}

PartialFile::~PartialFile()
{
    if (IsEmpty(m_descriptor))
    {
        unlink(m_settings.c_str());
        unlink(m_partial.c_str());
    }
    close(m_descriptor);
}

void
PartialFile::Claim(const std::string& settings, bool restart)
{
    // Some cluster file systems have no locks, which is no reason to stop.
    if (lockf(m_descriptor, F_TLOCK, 0) != 0 && (errno == EACCES || errno == EAGAIN))
    {
        throw InputError("another pcsma is writing " + m_partial);
    }
    if (restart || IsEmpty(m_descriptor))
    {
        Require(ftruncate(m_descriptor, 0) == 0);
        WriteFile(m_settings, settings);
        return;
    }
    std::ostringstream recorded;
    recorded << std::ifstream(m_settings).rdbuf();
    if (recorded.str() != settings)
    {
        throw InputError(m_partial + " is left from a run with other options (" +
                         ListChanges(settings, recorded.str()) +
                         "); repeat that command to finish it, or add --restart to discard it");
    }
}

uint64_t
PartialFile::CountLines() const
{
    return Measure(UINT64_MAX).lines;
}

void
PartialFile::KeepLines(uint64_t nLines)
{
    Require(ftruncate(m_descriptor, static_cast<off_t>(Measure(nLines).bytes)) == 0);
}

void
PartialFile::Append(std::string_view lines)
{
    while (!lines.empty())
    {
        const ssize_t written = write(m_descriptor, lines.data(), lines.size());
        Require(written >= 0 || errno == EINTR);
        lines.remove_prefix(written < 0 ? 0 : written);
    }
}

void
PartialFile::Commit()
{
    struct stat old = {};
    if (stat(m_target.c_str(), &old) == 0)
    {
        fchmod(m_descriptor, old.st_mode);
    }
    Require(fsync(m_descriptor) == 0);
    Require(rename(m_partial.c_str(), m_target.c_str()) == 0);
    unlink(m_settings.c_str());
}

PartialFile::Extent
PartialFile::Measure(uint64_t maxLines) const
{
    // Through our own descriptor, since closing any other would release the lock.
    Extent whole;
    std::string block(std::size_t{64} << 10U, '\0');
    for (uint64_t offset = 0;;)
    {
        const ssize_t n =
            pread(m_descriptor, block.data(), block.size(), static_cast<off_t>(offset));
        Require(n >= 0);
        if (n == 0)
        {
            return whole;
        }
        for (const char c : std::string_view(block.data(), n))
        {
            // After a power cut, blocks that never reached the disk read as zeros.
            if (c == '\0' || whole.lines == maxLines)
            {
                return whole;
            }
            ++offset;
            if (c == '\n')
            {
                whole = {whole.lines + 1, offset};
            }
        }
    }
}

void
PartialFile::Require(bool succeeded) const
{
    if (succeeded)
    {
        return;
    }
    const int cause = errno;
    const std::string message =
        "cannot write " + m_target + ": " + std::generic_category().message(cause);
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
    {
        throw LimitError(message + "; make room, and the same command will go on from here");
    }
    throw InputError(message);
}

} // namespace pcsma
