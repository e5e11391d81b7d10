// SPDX-License-Identifier: GPL-2.0-only

#include "api/option.h"

#include "base/quantity.h"
#include "base/text.h"
#include "pcsma-error.h"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <numeric>

namespace pcsma
{

namespace
{

std::vector<std::string>
Split(std::string_view text, char separator)
{
    std::vector<std::string> items;
    for (std::size_t start = 0; start <= text.size();)
    {
        const std::size_t end = std::min(text.find(separator, start), text.size());
        items.emplace_back(Trim(text.substr(start, end - start)));
        start = end + 1;
    }
    return items;
}

std::size_t
EditDistance(const std::string& a, const std::string& b)
{
    std::vector<std::size_t> row(b.size() + 1);
    std::iota(row.begin(), row.end(), 0);
    for (const char c : a)
    {
        std::size_t diagonal = row[0]++;
        for (std::size_t j = 1; j < row.size(); ++j)
        {
            const std::size_t replace = diagonal + (c == b[j - 1] ? 0 : 1);
            diagonal = row[j];
            row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
        }
    }
    return row.back();
}

double
Parse(const std::string& name, const std::string& text, double min, double max)
{
    // "1,000" could be one or a thousand.
    const auto value = text.find(',') == std::string::npos ? ParseNumber(text) : std::nullopt;
    if (!value)
    {
        throw InputError(name + " takes a number such as 2.5, not " + Quote(text));
    }
    if (*value < min || *value > max)
    {
        const bool low = *value < min;
        throw InputError(name + " must be at " + (low ? "least " : "most ") +
                         FormatNumber(low ? min : max) + ", not " + text);
    }
    return *value;
}

uint64_t
Parse(const std::string& name, const std::string& text, uint64_t min, uint64_t max)
{
    constexpr double EXACT_IN_DOUBLE = 0x1p53;
    uint64_t value = 0;
    const char* last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, value);
    bool valid = error == std::errc() && end == last;
    if (!valid && text.find_first_of(",%") == std::string::npos)
    {
        const double number = ParseNumber(text).value_or(-1);
        valid = number >= 0 && number <= EXACT_IN_DOUBLE && number == std::floor(number);
        value = valid ? static_cast<uint64_t>(number) : 0;
    }
    if (!valid || value < min || value > max)
    {
        const bool open = max == std::numeric_limits<uint64_t>::max();
        throw InputError(name + " takes a whole number from " + std::to_string(min) +
                         (open ? " up" : " to " + std::to_string(max)) + ", not " + Quote(text));
    }
    return value;
}

std::string
ToText(double value)
{
    return FormatNumber(value);
}

std::string
ToText(uint64_t value)
{
    return std::to_string(value);
}

} // namespace

OptionGroup::OptionGroup(OptionGroup* owner, const char* title)
    : m_owner(owner),
      m_title(title == nullptr && owner != nullptr ? owner->m_title : title)
{
}

const std::vector<Option*>&
OptionGroup::GetOptions() const
{
    return m_options;
}

bool
OptionGroup::IsAnyGiven() const
{
    return std::any_of(m_options.begin(), m_options.end(), [](auto* o) { return o->IsGiven(); });
}

void
OptionGroup::RejectUnused(const std::string& reason, const Option* exception) const
{
    for (const Option* option : m_options)
    {
        if (option != exception)
        {
            option->RejectUnused(reason);
        }
    }
}

void
OptionGroup::Remove(const Option& option)
{
    m_options.erase(std::remove(m_options.begin(), m_options.end(), &option), m_options.end());
}

Option::Option(OptionGroup* owner,
               const std::string& spelling,
               std::string helpText,
               std::string defaultValue)
    : help(std::move(helpText)),
      fallback(std::move(defaultValue)),
      section(owner->m_title)
{
    const std::vector<std::string> parts = Split(spelling, ' ');
    const std::vector<std::string> names = Split(parts.front(), ',');
    name = names.back();
    shortName = names.size() > 1 ? names.front() : "";
    value = parts.size() > 1 ? parts.back() : "";
    for (; owner != nullptr; owner = owner->m_owner)
    {
        owner->m_options.push_back(this);
    }
}

void
Option::Set(const std::string& text)
{
    if (IsGiven() && !IsVariadic())
    {
        throw InputError(name + " is given twice");
    }
    const std::vector<std::string> choices = GetChoices();
    if (!choices.empty() && std::count(choices.begin(), choices.end(), ToLower(text)) == 0)
    {
        throw InputError(name + " takes " + value + ", not " + Quote(text) +
                         Suggest(text, choices));
    }
    words.push_back(choices.empty() ? text : ToLower(text));
}

bool
Option::IsOperand() const
{
    return !StartsWith(name, "-");
}

bool
Option::IsVariadic() const
{
    return EndsWith(name, "...");
}

std::vector<std::string>
Option::GetChoices() const
{
    // A choice in capitals, as in "exact|FILE", stands for any text.
    const bool isClosed = value.find('|') != std::string::npos && ToLower(value) == value;
    return isClosed ? Split(value, '|') : std::vector<std::string>();
}

bool
Option::IsGiven() const
{
    return !words.empty();
}

void
Option::RejectUnused(const std::string& reason) const
{
    if (IsGiven())
    {
        throw InputError(name + " has no effect " + reason);
    }
}

std::string
Option::Get() const
{
    const std::string& text = IsGiven() ? words.front() : fallback;
    if (text.empty())
    {
        throw InputError(name + (IsGiven() ? " is empty: " : " is required: ") + help);
    }
    return text;
}

std::string
Option::GetOr(const std::string& other) const
{
    return IsGiven() ? Get() : other;
}

std::size_t
Option::GetIndex() const
{
    const std::vector<std::string> choices = GetChoices();
    return std::find(choices.begin(), choices.end(), Get()) - choices.begin();
}

std::vector<std::string>
Option::GetItems() const
{
    return Split(Get(), ',');
}

template <typename T>
NumericOption<T>::NumericOption(OptionGroup* owner,
                                const std::string& spelling,
                                std::string helpText,
                                Range range,
                                std::optional<T> defaultValue)
    : Option(owner, spelling, std::move(helpText), defaultValue ? ToText(*defaultValue) : ""),
      m_range(range)
{
}

template <typename T>
T
Option::GetNumber(T min, T max, const std::string& unit) const
{
    const auto quantity =
        Get().find(',') == std::string::npos ? ParseQuantity(Get()) : std::nullopt;
    if (!quantity || quantity->unit.name.empty())
    {
        return Parse(name, Get(), min, max);
    }
    const auto isUnit = [](const std::string& word) {
        return word.size() > 1 && Unit(word).kind != Unit::OTHER;
    };
    const std::string noun = name.substr(name.rfind('-') + 1);
    const std::string own = !unit.empty() ? unit : isUnit(value) ? value : isUnit(noun) ? noun : "";
    // A count is no share of anything.
    const bool isCount = std::is_integral_v<T> && own.empty();
    return Parse(name, isCount ? Get() : FormatNumber(quantity->Get(own, name)), min, max);
}

template double Option::GetNumber(double, double, const std::string&) const;
template uint64_t Option::GetNumber(uint64_t, uint64_t, const std::string&) const;
template class NumericOption<double>;
template class NumericOption<uint64_t>;

std::string
Suggest(const std::string& typed, const std::vector<std::string>& known)
{
    const auto bare = [](const std::string& word) {
        return ToLower(word.substr(std::min(word.find_first_not_of('-'), word.size())));
    };
    const std::string word = bare(typed);
    std::string best;
    std::size_t least = word.size() < 3 ? 1 : 2 + word.size() / 4;
    for (const std::string& candidate : known)
    {
        const bool shortened = word.size() >= 3 && StartsWith(bare(candidate), word);
        const std::size_t distance = shortened ? 1 : EditDistance(word, bare(candidate));
        if (distance < least)
        {
            least = distance;
            best = candidate;
        }
    }
    return best.empty() ? "" : "; did you mean " + best + "?";
}

} // namespace pcsma
