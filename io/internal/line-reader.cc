// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/line-reader.h"

#include "base/text.h"
#include "pcsma-error.h"
#include "pcsma-graph-file.h"

#include <iconv.h>
#include <zlib.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <filesystem>
#include <utility>

namespace pcsma
{

namespace
{

using namespace std::string_view_literals;

constexpr std::size_t BLOCK_BYTES = std::size_t{64} << 10;
constexpr std::string_view BYTE_ORDER_MARK = "\xEF\xBB\xBF";
const std::string LARGEST = std::to_string(MAX_FILE_BYTES >> 20U) + " MiB";
constexpr char DOS_END_OF_FILE = '\x1A';

/// The first bytes of a file, and what they mean.
using Mark = std::pair<std::string_view, std::string_view>;

constexpr std::array<Mark, 5> ENCODINGS = {{{BYTE_ORDER_MARK, "UTF-8"},
                                            {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                            {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                            {"\xFF\xFE", "UTF-16LE"},
                                            {"\xFE\xFF", "UTF-16BE"}}};

constexpr std::string_view GZIP = "\x1F\x8B";
constexpr std::size_t TAR_MARK_OFFSET = 257;

constexpr std::array<Mark, 15> CONTAINERS = {{
    {GZIP, "is compressed twice with gzip; unpack it first"},
    {"BZh91AY", "is compressed with bzip2; unpack it with bunzip2"},
    {"\3757zXZ", "is compressed with xz; unpack it with unxz"},
    {"\x28\xB5\x2F\xFD", "is compressed with Zstandard; unpack it with unzstd"},
    {"7z\xBC\xAF", "is a 7-Zip archive; unpack it first"},
    {"MATLAB 5.0 MAT", "is a MATLAB file; write the matrix with writematrix"},
    {"\x89HDF", "is an HDF5 file; write the table as CSV"},
    {"PAR1\x15", "is a Parquet file; write the table as CSV"},
    {"SQLite format 3", "is an SQLite database or a GeoPackage; export the table as CSV"},
    {"\0\0\x27\x0A"sv, "is a shapefile; convert it with ogr2ogr -f GeoJSON"},
    {"\x80\x04\x95", "is a Python pickle; load it, and write it with NetworkX's write_graphml"},
    {"\x80\x05\x95", "is a Python pickle; load it, and write it with NetworkX's write_graphml"},
    {"PK\x03\x04", "is a spreadsheet or a zip archive; save the table as CSV"},
    {"\xD0\xCF\x11\xE0", "is an Excel workbook; save the table as CSV"},
    {"\x93NUMPY", "is a binary NumPy array; write it with numpy.savetxt"},
}};

/// The encoding that a file's first bytes show, or else @p fallback.
std::string
DetectEncoding(std::string_view start, const std::string& fallback)
{
    for (const auto& [mark, encoding] : ENCODINGS)
    {
        if (StartsWith(start, mark))
        {
            return std::string(encoding);
        }
    }
    // Mostly-ASCII UTF-16 without a mark has a zero in every other byte.
    std::array<std::size_t, 2> zeros{};
    for (std::size_t i = 0; i < start.size(); ++i)
    {
        zeros[i % 2] += start[i] == '\0' ? 1 : 0;
    }
    const auto [fewer, more] = std::minmax(zeros[0], zeros[1]);
    if (more > start.size() / 4 && fewer <= more / 8)
    {
        return zeros[1] > zeros[0] ? "UTF-16LE" : "UTF-16BE";
    }
    return fallback.empty() ? "UTF-8" : fallback;
}

} // namespace

std::ifstream
OpenInput(const std::string& path)
{
    std::error_code ignored;
    if (std::filesystem::is_directory(path, ignored))
    {
        throw InputError(Locate(path, 0, "is a folder, not a file"));
    }
    std::ifstream file(path, std::ios::binary);
    if (!file)
    {
        throw InputError("cannot read " + (path.empty() ? "''" : path) + ": " +
                         std::generic_category().message(errno));
    }
    return file;
}

LineReader::LineReader(std::istream& input, std::string name, const std::string& encoding)
    : m_input(input),
      m_name(std::move(name))
{
    ReadBlock();
    if (StartsWith(m_raw, GZIP))
    {
        constexpr int GZIP_WINDOW = MAX_WBITS + 16;
        m_inflater.reset(new z_stream(), [](z_stream* stream) {
            inflateEnd(stream);
            delete stream;
        });
        if (inflateInit2(m_inflater.get(), GZIP_WINDOW) != Z_OK)
        {
            throw std::bad_alloc();
        }
        m_packed.swap(m_raw);
        m_inflater->next_in = reinterpret_cast<Bytef*>(m_packed.data());
        m_inflater->avail_in = static_cast<uInt>(m_packed.size());
        ReadBlock();
    }
    if (m_raw.find("ustar\0"sv) == TAR_MARK_OFFSET || m_raw.find("ustar  \0"sv) == TAR_MARK_OFFSET)
    {
        throw InputError(Locate(m_name, 0, "is a tar archive; unpack it first"));
    }
    for (const auto& [magic, advice] : CONTAINERS)
    {
        if (StartsWith(m_raw, magic))
        {
            throw InputError(Locate(m_name, 0, std::string(advice)));
        }
    }
    if (m_encoding = DetectEncoding(m_raw, encoding); m_encoding != "UTF-8")
    {
        iconv_t handle = iconv_open("UTF-8", m_encoding.c_str());
        if (reinterpret_cast<intptr_t>(handle) == -1)
        {
            throw InputError("unknown --encoding " + Quote(encoding) + "; 'iconv -l' lists them");
        }
        m_converter.reset(handle, iconv_close);
    }
}

std::size_t
LineReader::Read(char* block, std::size_t size)
{
    if (m_input.read(block, static_cast<std::streamsize>(size)).bad())
    {
        throw InputError("cannot read " + m_name + ": " + std::generic_category().message(errno));
    }
    return static_cast<std::size_t>(m_input.gcount());
}

std::size_t
LineReader::Inflate(char* block)
{
    z_stream& stream = *m_inflater;
    stream.next_out = reinterpret_cast<Bytef*>(block);
    for (stream.avail_out = BLOCK_BYTES; stream.avail_out > 0;)
    {
        if (stream.avail_in == 0)
        {
            stream.next_in = reinterpret_cast<Bytef*>(m_packed.data());
            stream.avail_in = static_cast<uInt>(Read(m_packed.data(), m_packed.size()));
        }
        // Files that were joined have several members, and tapes pad the last with zeros.
        if (stream.total_in == 0 && (stream.avail_in == 0 || *stream.next_in == 0))
        {
            break;
        }
        const int status = inflate(&stream, Z_NO_FLUSH);
        if ((status == Z_STREAM_END ? inflateReset(&stream) : status) != Z_OK)
        {
            throw InputError(
                Locate(m_name, 0, "is compressed with gzip, but damaged or cut short"));
        }
    }
    return BLOCK_BYTES - stream.avail_out;
}

void
LineReader::ReadBlock()
{
    const std::size_t kept = m_raw.size();
    m_raw.resize(kept + BLOCK_BYTES);
    m_raw.resize(kept + (m_inflater ? Inflate(&m_raw[kept]) : Read(&m_raw[kept], BLOCK_BYTES)));
}

bool
LineReader::Refill()
{
    m_position = 0;
    m_text.clear();
    if (m_raw.size() < BLOCK_BYTES && (m_inflater || m_input.good()))
    {
        ReadBlock();
    }
    if (m_raw.empty())
    {
        return false;
    }
    if (!m_converter)
    {
        m_text.swap(m_raw);
        return true;
    }
    // Take all that is whole and valid.
    m_text.resize(4 * m_raw.size());
    char* in = m_raw.data();
    char* out = m_text.data();
    std::size_t inLeft = m_raw.size();
    std::size_t outLeft = m_text.size();
    iconv(static_cast<iconv_t>(m_converter.get()), &in, &inLeft, &out, &outLeft);
    if (inLeft == m_raw.size())
    {
        throw InputError(Locate(m_name, m_line + 1, "is not valid " + m_encoding));
    }
    m_raw.erase(0, m_raw.size() - inLeft);
    m_text.resize(m_text.size() - outLeft);
    return true;
}

bool
LineReader::Next(std::string& line)
{
    line.clear();
    bool ended = false;
    while (!ended && (m_position < m_text.size() || Refill()))
    {
        if (m_text.empty() || (std::exchange(m_afterReturn, false) && m_text[m_position] == '\n'))
        {
            ++m_position;
            continue;
        }
        const std::string_view rest = std::string_view(m_text).substr(m_position);
        const auto* end = std::find_if(rest.begin(), rest.end(), [](char c) {
            return c <= '\r' && (c == '\n' || c == '\r' || c == '\0');
        });
        const auto length = static_cast<std::size_t>(end - rest.begin());
        if (line.size() + length > MAX_FILE_BYTES)
        {
            throw LimitError(Locate(m_name, m_line + 1, "the line is over " + LARGEST));
        }
        ended = end != rest.end();
        if (ended && *end == '\0')
        {
            throw InputError(Locate(m_name, m_line + 1, "holds binary data, not text"));
        }
        line += rest.substr(0, length);
        m_afterReturn = ended && *end == '\r';
        m_position += length + 1;
    }
    if (StartsWith(line, BYTE_ORDER_MARK))
    {
        line.erase(0, BYTE_ORDER_MARK.size());
    }
    if (!line.empty() && line.back() == DOS_END_OF_FILE)
    {
        line.pop_back();
    }
    const bool found = ended || !line.empty();
    m_line += found ? 1 : 0;
    return found;
}

std::string
ReadText(std::istream& input, const std::string& name, const std::string& encoding)
{
    const auto requireSmall = [&name](std::size_t bytes) {
        if (bytes > MAX_FILE_BYTES)
        {
            throw LimitError(Locate(name, 0, "is over the limit of " + LARGEST));
        }
    };
    std::string text;
    if (const std::streamoff size = input.rdbuf()->pubseekoff(0, std::ios::end, std::ios::in);
        size > 0)
    {
        requireSmall(static_cast<std::size_t>(size));
        input.seekg(0);
        text.reserve(static_cast<std::size_t>(size) + 1);
    }
    LineReader lines(input, name, encoding);
    for (std::string line; lines.Next(line);)
    {
        requireSmall(text.size() + line.size());
        text.append(line).push_back('\n');
    }
    return text;
}

} // namespace pcsma
