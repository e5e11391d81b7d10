// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-atomic-file.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <random>
#include <system_error>
#include <utility>

namespace pcsma
{

namespace
{

namespace fs = std::filesystem;

/// Renaming onto a link would replace the link, where the user means the file behind it.
fs::path
FollowLinks(fs::path path)
{
    constexpr int MAX_LINKS = 40;
    std::error_code error;
    for (int link = 0; link < MAX_LINKS && fs::is_symlink(path, error); ++link)
    {
        path = path.parent_path() / fs::read_symlink(path, error);
    }
    return path;
}

/// The shell may have pointed such a path at a file, which a rename would take from under it.
bool
IsOpenStream(const std::string& path)
{
    return IsOneOf(path, {"/dev/stdout", "/dev/stderr"}) || StartsWith(path, "/dev/fd/") ||
           StartsWith(path, "/proc/self/fd/");
}

/// Makes a rename survive a power cut. Some file systems cannot, which is no reason to fail.
void
SyncFolder(const fs::path& folder)
{
    const int descriptor = open(folder.empty() ? "." : folder.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0)
    {
        fsync(descriptor);
        close(descriptor);
    }
}

std::string
NameTemporary(const std::string& target)
{
    const std::string name = ".pcsma-" + std::to_string(std::random_device{}()) + ".tmp";
    return fs::path(target).replace_filename(name);
}

/// A file in @p folder that vanishes unless Link() names it. Null where the system has no such.
std::FILE*
OpenNameless([[maybe_unused]] const fs::path& folder)
{
#ifdef O_TMPFILE
    if (access("/proc/self/fd", F_OK) == 0)
    {
        const int descriptor = open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, DEFFILEMODE);
        return descriptor < 0 ? nullptr : fdopen(descriptor, "w");
    }
#endif
    return nullptr;
}

bool
Link(std::FILE* file, const std::string& name)
{
    const std::string source = "/proc/self/fd/" + std::to_string(fileno(file));
    return linkat(AT_FDCWD, source.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

} // namespace

AtomicFile::AtomicFile(std::string path)
    : m_path(std::move(path))
{
    if (m_path.empty())
    {
        throw InputError("the name of the file to write is empty");
    }
    struct stat old = {};
    const bool exists = stat(m_path.c_str(), &old) == 0;
    if (exists && (!S_ISREG(old.st_mode) || IsOpenStream(m_path)))
    {
        m_file = std::fopen(m_path.c_str(), "ae");
    }
    else if (!exists || access(m_path.c_str(), W_OK) == 0)
    {
        m_target = FollowLinks(m_path);
        m_isPending = true;
        Open(); // only to learn that it can be done
        Discard();
        m_isPending = true;
        return;
    }
    if (m_file == nullptr)
    {
        Fail();
    }
}

void
AtomicFile::Open()
{
    if (!std::exchange(m_isPending, false))
    {
        return;
    }
    m_file = OpenNameless(fs::path(m_target).replace_filename("."));
    if (m_file == nullptr)
    {
        const std::string name = NameTemporary(m_target);
        m_file = std::fopen(name.c_str(), "wxe");
        if (m_file == nullptr)
        {
            Fail();
        }
        m_temporary = name;
    }
    if (struct stat old = {}; stat(m_target.c_str(), &old) == 0)
    {
        fchmod(fileno(m_file), old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO));
    }
}

AtomicFile::~AtomicFile()
{
    Discard();
}

void
AtomicFile::Write(std::string_view bytes)
{
    Open();
    errno = EBADF;
    if (m_file == nullptr ||
        (!bytes.empty() && std::fwrite(bytes.data(), 1, bytes.size(), m_file) != bytes.size()))
    {
        Fail();
    }
}

void
AtomicFile::Commit()
{
    Open();
    const bool direct = m_target.empty();
    errno = EBADF;
    if (m_file == nullptr || std::fflush(m_file) != 0 || (!direct && fsync(fileno(m_file)) != 0))
    {
        Fail();
    }
    if (!direct && m_temporary.empty())
    {
        const std::string name = NameTemporary(m_target);
        if (!Link(m_file, name))
        {
            Fail();
        }
        m_temporary = name;
    }
    if (std::fclose(std::exchange(m_file, nullptr)) != 0)
    {
        Fail();
    }
    if (direct)
    {
        return;
    }
    if (std::rename(m_temporary.c_str(), m_target.c_str()) != 0)
    {
        Fail();
    }
    m_temporary.clear();
    SyncFolder(fs::path(m_target).parent_path());
}

void
AtomicFile::Discard() noexcept
{
    if (m_file != nullptr)
    {
        static_cast<void>(std::fclose(std::exchange(m_file, nullptr)));
    }
    if (!m_temporary.empty())
    {
        unlink(m_temporary.c_str());
        m_temporary.clear();
    }
}

void
AtomicFile::Fail()
{
    const int cause = errno;
    Discard();
    const std::string message =
        "cannot write " + m_path + ": " + std::generic_category().message(cause);
    if (cause == ENOSPC || cause == EDQUOT || cause == EFBIG)
    {
        throw LimitError(message);
    }
    throw InputError(message);
}

void
WriteFile(const std::string& path, std::string_view bytes)
{
    AtomicFile file(path);
    file.Write(bytes);
    file.Commit();
}

} // namespace pcsma
