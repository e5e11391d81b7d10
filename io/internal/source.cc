// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/source.h"

#include "base/text.h"
#include "io/internal/line-reader.h"
#include "pcsma-error.h"

#include <algorithm>
#include <iostream>

namespace pcsma
{

namespace
{

/// Text copied from a web page has no-break spaces where its author typed plain ones.
std::string
WithPlainSpaces(std::string text)
{
    std::size_t kept = 0;
    for (std::size_t i = 0; i < text.size(); ++i)
    {
        const bool noBreak = text[i] == '\xC2' && text[i + 1] == '\xA0';
        text[kept++] = noBreak ? ' ' : text[i];
        i += noBreak ? 1 : 0;
    }
    text.resize(kept);
    return text;
}

/// Blank the lines of a Markdown fence around all of @p text, as copied from a web page.
void
RemoveFence(std::string& text)
{
    constexpr std::string_view FENCE = "```";
    if (!StartsWith(Trim(text), FENCE))
    {
        return;
    }
    for (const std::size_t start : {text.find(FENCE), text.rfind(FENCE)})
    {
        const std::size_t length = text.find('\n', start) - start;
        text.replace(start, length, length, ' ');
    }
}

} // namespace

Source::Source(std::istream& input, std::string name, GraphFileOptions options)
    : m_name(std::move(name)),
      m_options(std::move(options)),
      m_text(WithPlainSpaces(ReadText(input, m_name, m_options.encoding)))
{
    RemoveFence(m_text);
    std::string_view rest = m_text;
    std::size_t skipped = 0;
    for (; skipped < m_options.skipLines.value_or(0) && !rest.empty(); ++skipped)
    {
        TakeLine(rest);
    }
    m_text.replace(0, m_text.size() - rest.size(), skipped, '\n');
}

std::string_view
Source::GetText() const
{
    return m_text;
}

const std::string&
Source::GetName() const
{
    return m_name;
}

const GraphFileOptions&
Source::GetOptions() const
{
    return m_options;
}

void
Source::Fail(std::size_t line, const std::string& cause) const
{
    throw InputError(Locate(m_name, line, cause));
}

void
Source::RequireAtMost(std::size_t line,
                      std::size_t count,
                      std::size_t limit,
                      const char* things) const
{
    if (count > limit)
    {
        throw LimitError(
            Locate(m_name, line, "is over the limit of " + std::to_string(limit) + " " + things));
    }
}

void
Source::Warn(std::size_t line, const std::string& message) const
{
    if (m_options.warn)
    {
        m_options.warn(Locate(m_name, line, message));
    }
    else
    {
        std::clog << "warning: " << Locate(m_name, line, message) << '\n';
    }
}

LineCounter::LineCounter(std::string_view text)
    : m_text(text)
{
}

std::size_t
LineCounter::GetLine(std::size_t offset)
{
    // The last LF ends the last line, and starts no other.
    for (; m_offset < offset && m_offset + 1 < m_text.size(); ++m_offset)
    {
        m_line += m_text[m_offset] == '\n' ? 1 : 0;
    }
    return m_line;
}

} // namespace pcsma
