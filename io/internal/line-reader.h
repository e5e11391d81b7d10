// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_LINE_READER_H
#define PCSMA_INTERNAL_LINE_READER_H

#include <fstream>
#include <memory>
#include <string>

struct z_stream_s;

namespace pcsma
{

/// Open a file or a pipe in binary mode. @throws InputError that says why it cannot be read.
std::ifstream OpenInput(const std::string& path);

/**
 * Streams the lines of a text file as UTF-8. It unpacks gzip, recognises UTF-16 and UTF-32, drops a
 * byte-order mark, and ends lines at LF, CRLF or CR. Other bytes pass unchecked, so a code page
 * does no harm in a comment or an ignored column.
 */
class LineReader
{
  public:
    /**
     * @param input must outlive the reader
     * @param name the file's name, for messages
     * @param encoding an iconv name, used unless the file shows itself to be Unicode
     * @throws InputError for an archive or a spreadsheet, or an unknown encoding
     */
    LineReader(std::istream& input, std::string name, const std::string& encoding = "");

    /**
     * Read a line, without its ending. @return false at the end of the file
     * @throws InputError for binary data; LimitError past MAX_FILE_BYTES
     */
    bool Next(std::string& line);

  private:
    /// Each fills @p block from the file. @return the bytes written, fewer only at the end
    std::size_t Read(char* block, std::size_t size);
    std::size_t Inflate(char* block);

    /// Append a block to m_raw.
    void ReadBlock();

    /// Replace m_text with the next decoded block. @return false at the end of the file
    bool Refill();

    std::istream& m_input;
    std::string m_name;
    std::shared_ptr<z_stream_s> m_inflater; ///< null unless the file is compressed
    std::string m_packed;                   ///< read, but not yet unpacked
    std::string m_encoding;
    std::shared_ptr<void> m_converter; ///< of iconv; null for UTF-8
    std::string m_raw;                 ///< read, but not yet decoded
    std::string m_text;                ///< decoded
    std::size_t m_position{0};         ///< in m_text
    std::size_t m_line{0};
    bool m_afterReturn{false}; ///< the last line ended in CR, so an LF that follows is part of it
};

/**
 * A whole file as LineReader decodes it, with each line ended by LF.
 * @throws LimitError past MAX_FILE_BYTES, packed or unpacked; at once, if the stream can tell its
 * size
 */
std::string ReadText(std::istream& input, const std::string& name, const std::string& encoding);

} // namespace pcsma

#endif // PCSMA_INTERNAL_LINE_READER_H
