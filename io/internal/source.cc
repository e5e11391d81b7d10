// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/source.h"

#include "io/internal/csv.h"

#include <boost/algorithm/string/replace.hpp>

#include <iostream>
#include <iterator>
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
    const auto take = [&words] { return *std::istream_iterator<std::string>(words); };
    for (std::string flag; words >> flag;)
    {
        const auto& formats = GetGraphFormatNames();
        options.symmetrize = options.symmetrize || flag == "--symmetrize";
        options.dropSelfLoops = options.dropSelfLoops || flag == "--drop-self-loops";
        options.columns = flag == "--columns" ? SplitList(take()) : options.columns;
        options.skipLines =
            flag == "--skip-lines" ? static_cast<uint32_t>(std::stoul(take())) : options.skipLines;
        options.minLink = flag == "--min-link" ? -HUGE_VAL : options.minLink;
        options.maxLink = flag == "--max-link" ? HUGE_VAL : options.maxLink;
        options.range = flag == "--range" ? 0 : options.range;
        options.range = EndsWith(flag, "-link") ? std::nullopt : options.range;
        if (flag == "--input-format")
        {
            options.format =
                static_cast<GraphFormat>(boost::find(formats, take()) - formats.begin());
        }
    }
}

} // namespace

Source::Source(std::istream& input, std::string file, GraphFileOptions flags)
    : name(std::move(file)),
      options(std::move(flags)),
      m_text(ReadText(input, name, options.encoding))
{
    for (const auto& [flag, value, unit] :
         {std::tuple{"--range", &options.range, Unit(options.rangeUnit)},
          {"--min-link", &options.minLink, Unit(options.linkUnit)},
          {"--max-link", &options.maxLink, Unit(options.linkUnit)}})
    {
        const std::string usual = value == &options.range ? "m" : unit.GetUsual().name;
        *value = *value ? std::optional(Quantity{**value, unit}.Get(usual, flag)) : std::nullopt;
    }
    if (!options.warn)
    {
        options.warn = [](const std::string& line) { std::clog << "warning: " << line << '\n'; };
    }
    // Text copied from a web page has no-break spaces where its author typed plain ones.
    boost::replace_all(m_text, "\u00A0", " ");
    RemoveFence(m_text);
    SkipLines();
}

Source::Source(std::istream& input, std::string file, std::string encoding, WarningHandler warn)
    : Source(input,
             std::move(file),
             {{}, {}, {}, {}, std::move(encoding), false, false, std::move(warn)})
{
}

void
Source::SkipLines()
{
    std::string_view rest = m_text;
    std::size_t skipped = 0;
    for (; skipped < options.skipLines.value_or(0) && !rest.empty(); ++skipped)
    {
        TakeLine(rest);
    }
    m_text.replace(0, m_text.size() - rest.size(), skipped, '\n');
}

std::string
Source::Offer(const Hints& hints) const
{
    std::string offer;
    for (const auto& [flags, purpose] : hints)
    {
        if (!read || flags.empty() || EndsWith(offer, purpose))
        {
            continue;
        }
        Source trial = *this;
        trial.read = nullptr;
        Apply(flags, trial.options);
        trial.SkipLines();
        trial.options.warn = [this](const std::string& warning) {
            if (boost::count(m_warnings, warning) == 0)
            {
                throw InputError(warning);
            }
        };
        try
        {
            read(trial);
            offer.append(offer.empty() ? "; give " : ", or ").append(flags + " ").append(purpose);
        }
        catch (const std::runtime_error&)
        {
            continue;
        }
    }
    return offer;
}

void
Source::Fail(std::size_t line, const std::string& cause, const Hints& hints) const
{
    throw InputError(Locate(name, line, cause + Offer(hints)));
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
            Locate(name, line, "is over the limit of " + std::to_string(limit) + " " + things));
    }
}

void
Source::Warn(std::size_t line, const std::string& cause, const Hints& hints) const
{
    options.warn(Locate(name, line, cause + Offer(hints)));
    m_warnings.push_back(Locate(name, line, cause));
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

} // namespace pcsma
