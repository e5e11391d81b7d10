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
#include <system_error>
#include <utility>

namespace pcsma
{

namespace
{

using namespace std::string_view_literals;

constexpr std::size_t BLOCK_BYTES = std::size_t{64} << 10;
constexpr std::string_view BYTE_ORDER_MARK = "\xEF\xBB\xBF";
constexpr char DOS_END_OF_FILE = '\x1A';

struct Signature
{
    std::string_view bytes;
    std::string_view meaning;
};

constexpr std::array<Signature, 5> ENCODINGS = {{{BYTE_ORDER_MARK, "UTF-8"},
                                                 {"\xFF\xFE\0\0"sv, "UTF-32LE"},
                                                 {"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                                 {"\xFF\xFE", "UTF-16LE"},
                                                 {"\xFE\xFF", "UTF-16BE"}}};

constexpr std::string_view GZIP = "\x1F\x8B";
constexpr std::size_t TAR_MARK_OFFSET = 257;

constexpr std::array<Signature, 15> CONTAINERS = {{
    {GZIP, "is compressed twice with gzip; unpack it first"},
    {"BZh91AY", "is compressed with bzip2; unpack it with bunzip2"},
    {"\xFD"
     "7zXZ",
     "is compressed with xz; unpack it with unxz"},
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

std::string
Mebibytes(std::size_t bytes)
{
    return std::to_string(bytes >> 20U) + " MiB";
}

} // namespace

/// Owns an iconv conversion to UTF-8.
class LineReader::Converter
{
  public:
    explicit Converter(const std::string& encoding)
        : m_encoding(encoding),
          m_handle(iconv_open("UTF-8", encoding.c_str()))
    {
        if (reinterpret_cast<intptr_t>(m_handle) == -1)
        {
            throw InputError("unknown --encoding " + Quote(encoding) + "; 'iconv -l' lists them");
        }
    }

    ~Converter()
    {
        iconv_close(m_handle);
    }

    Converter(const Converter&) = delete;
    Converter& operator=(const Converter&) = delete;

    /// Takes from @p raw all that is whole and valid, and returns it as UTF-8.
    std::string Convert(std::string& raw)
    {
        std::string text(4 * raw.size(), '\0');
        char* in = raw.data();
        char* out = text.data();
        std::size_t inLeft = raw.size();
        std::size_t outLeft = text.size();
        iconv(m_handle, &in, &inLeft, &out, &outLeft);
        raw.erase(0, raw.size() - inLeft);
        text.resize(text.size() - outLeft);
        return text;
    }

    const std::string& GetEncoding() const
    {
        return m_encoding;
    }

  private:
    std::string m_encoding;
    iconv_t m_handle;
};

/// Unpacks gzip, also of several files that were joined.
class LineReader::Inflater
{
  public:
    /// @param start the bytes that have been read already
    explicit Inflater(std::string start)
        : m_packed(std::move(start))
    {
        constexpr int GZIP_WINDOW = MAX_WBITS + 16;
        if (inflateInit2(&m_stream, GZIP_WINDOW) != Z_OK)
        {
            throw std::bad_alloc();
        }
        Feed(m_packed.size());
    }

    ~Inflater()
    {
        inflateEnd(&m_stream);
    }

    Inflater(const Inflater&) = delete;
    Inflater& operator=(const Inflater&) = delete;

    /// Fill @p block, which has BLOCK_BYTES. @return the bytes written, fewer only at the end
    std::size_t Read(std::istream& input, char* block, const std::string& name)
    {
        m_stream.next_out = reinterpret_cast<Bytef*>(block);
        m_stream.avail_out = BLOCK_BYTES;
        while (m_stream.avail_out > 0)
        {
            if (m_stream.avail_in == 0)
            {
                input.read(m_packed.data(), static_cast<std::streamsize>(m_packed.size()));
                Feed(static_cast<std::size_t>(input.gcount()));
            }
            if (m_ended && (m_stream.avail_in == 0 || *m_stream.next_in == 0))
            {
                break; // tapes pad a file with zeros
            }
            const int status = inflate(&m_stream, Z_NO_FLUSH);
            m_ended = status == Z_STREAM_END && inflateReset(&m_stream) == Z_OK;
            if (status != Z_OK && !m_ended)
            {
                throw InputError(
                    Locate(name, 0, "is compressed with gzip, but damaged or cut short"));
            }
        }
        return BLOCK_BYTES - m_stream.avail_out;
    }

  private:
    void Feed(std::size_t bytes)
    {
        m_stream.next_in = reinterpret_cast<Bytef*>(m_packed.data());
        m_stream.avail_in = static_cast<uInt>(bytes);
    }

    std::string m_packed;
    z_stream m_stream{};
    bool m_ended{false}; ///< between two members, or after the last
};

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
        m_inflater = std::make_unique<Inflater>(std::exchange(m_raw, ""));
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
    if (const std::string found = DetectEncoding(m_raw, encoding); found != "UTF-8")
    {
        m_converter = std::make_unique<Converter>(found);
    }
}

LineReader::~LineReader() = default;

bool
LineReader::ReadBlock()
{
    const std::size_t kept = m_raw.size();
    m_raw.resize(kept + BLOCK_BYTES);
    const std::size_t added =
        m_inflater
            ? m_inflater->Read(m_input, m_raw.data() + kept, m_name)
            : static_cast<std::size_t>(m_input.read(m_raw.data() + kept, BLOCK_BYTES).gcount());
    if (m_input.bad())
    {
        throw InputError("cannot read " + m_name + ": " + std::generic_category().message(errno));
    }
    m_raw.resize(kept + added);
    return m_raw.size() > kept;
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
    const std::size_t before = m_raw.size();
    m_text = m_converter->Convert(m_raw);
    if (m_raw.size() == before)
    {
        throw InputError(Locate(m_name, m_line + 1, "is not valid " + m_converter->GetEncoding()));
    }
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
        if (line.size() + length > MAX_LINE_BYTES)
        {
            throw LimitError(
                Locate(m_name, m_line + 1, "the line is over " + Mebibytes(MAX_LINE_BYTES)));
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

const std::string&
LineReader::GetName() const
{
    return m_name;
}

std::string
ReadText(std::istream& input, const std::string& name, const std::string& encoding)
{
    const auto requireSmall = [&name](std::size_t bytes) {
        if (bytes > MAX_FILE_BYTES)
        {
            throw LimitError(Locate(name, 0, "is over the limit of " + Mebibytes(MAX_FILE_BYTES)));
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
