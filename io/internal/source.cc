// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/source.h"

#include "io/internal/csv.h"

#include <boost/algorithm/string/replace.hpp>

#include <cmath>
#include <iostream>
#include <sstream>

namespace pcsma
{

namespace
{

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

/// Set @p flags in @p options, as the command line would.
void
Apply(const std::string& flags, GraphFileOptions& options)
{
    std::istringstream words(flags);
    for (std::string flag, value; words >> flag;)
    {
        options.symmetrize = options.symmetrize || flag == "--symmetrize";
        options.dropSelfLoops = options.dropSelfLoops || flag == "--drop-self-loops";
        if (IsOneOf(flag, {"--symmetrize", "--drop-self-loops"}) || !(words >> value))
        {
            continue;
        }
        const auto& formats = GetGraphFormatNames();
        if (flag == "--input-format")
        {
            options.format = static_cast<GraphFormat>(
                std::find(formats.begin(), formats.end(), value) - formats.begin());
        }
        else if (flag == "--columns")
        {
            options.columns = SplitList(value);
        }
        else if (flag == "--skip-lines")
        {
            options.skipLines = static_cast<uint32_t>(ParseInteger(value).value_or(0));
        }
        else if (flag == "--range")
        {
            options.range = 0;
        }
        else
        {
            const bool isMin = flag == "--min-link";
            (isMin ? options.minLink : options.maxLink) = isMin ? -HUGE_VAL : HUGE_VAL;
            options.range.reset();
        }
    }
}

} // namespace

Source::Source(std::istream& input, std::string name, GraphFileOptions options)
    : m_name(std::move(name)),
      m_options(std::move(options)),
      m_text(ReadText(input, m_name, m_options.encoding))
{
    for (const auto& [flag, value, unit] :
         {std::tuple{"--range", &m_options.range, Unit(m_options.rangeUnit)},
          {"--min-link", &m_options.minLink, Unit(m_options.linkUnit)},
          {"--max-link", &m_options.maxLink, Unit(m_options.linkUnit)}})
    {
        const std::string usual = value == &m_options.range ? "m" : unit.GetUsual().name;
        *value = *value ? std::optional(Quantity{**value, unit}.Get(usual, flag)) : std::nullopt;
    }
    // Text copied from a web page has no-break spaces where its author typed plain ones.
    boost::replace_all(m_text, "\u00A0", " ");
    RemoveFence(m_text);
    SkipLines();
}

Source::Source(std::istream& input, std::string name, std::string encoding, WarningHandler warn)
    : Source(input,
             std::move(name),
             {{}, {}, {}, {}, std::move(encoding), false, false, std::move(warn)})
{
}

void
Source::SkipLines()
{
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

bool
Source::Cuts() const
{
    return m_options.minLink || m_options.maxLink;
}

bool
Source::Weighs() const
{
    return Cuts() || m_options.sinr;
}

void
Source::SetReader(std::function<void(const Source&)> read)
{
    m_read = std::move(read);
}

std::string
Source::Offer(const std::vector<Hint>& hints) const
{
    std::string offer;
    for (const auto& [flags, purpose] : hints)
    {
        if (!m_read || flags.empty() || EndsWith(offer, purpose))
        {
            continue;
        }
        Source trial = *this;
        trial.m_read = nullptr;
        Apply(flags, trial.m_options);
        trial.SkipLines();
        trial.m_options.warn = [this](const std::string& warning) {
            if (std::find(m_warnings.begin(), m_warnings.end(), warning) == m_warnings.end())
            {
                throw InputError(warning);
            }
        };
        try
        {
            m_read(trial);
            offer.append(offer.empty() ? "; give " : ", or ")
                .append(flags)
                .append(" ")
                .append(purpose);
        }
        catch (const std::runtime_error&)
        {
            continue;
        }
    }
    return offer;
}

void
Source::Fail(std::size_t line, const std::string& cause, const std::vector<Hint>& hints) const
{
    throw InputError(Locate(m_name, line, cause + Offer(hints)));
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
Source::Warn(std::size_t line, const std::string& cause, const std::vector<Hint>& hints) const
{
    const std::string warning = Locate(m_name, line, cause + Offer(hints));
    m_warnings.push_back(Locate(m_name, line, cause));
    if (m_options.warn)
    {
        m_options.warn(warning);
    }
    else
    {
        std::clog << "warning: " << warning << '\n';
    }
}

std::string_view
SkipComments(std::string_view text)
{
    for (text = Trim(text); StartsWith(text, "#") || StartsWith(text, "//"); text = Trim(text))
    {
        TakeLine(text);
    }
    return text;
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
