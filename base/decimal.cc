// SPDX-License-Identifier: GPL-2.0-only

#include "base/decimal.h"

#include <algorithm>
#include <array>
#include <cerrno>
#include <clocale>
#include <cmath>
#include <cstdio>
#include <cstdlib>

#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif

namespace pcsma
{

namespace
{

/// While it lives, this thread's decimal mark is a point, whatever the program has chosen.
class ClassicLocale
{
  public:
    ClassicLocale()
    {
        static auto* const classic = newlocale(LC_ALL_MASK, "C", nullptr);
        m_previous = uselocale(classic);
    }

    ~ClassicLocale()
    {
        uselocale(m_previous);
    }

    ClassicLocale(const ClassicLocale&) = delete;
    ClassicLocale& operator=(const ClassicLocale&) = delete;

  private:
    locale_t m_previous;
};

std::string
Print(const char* format, int precision, double value)
{
    const ClassicLocale locale;
    std::array<char, 400> text{}; // any double fits in fixed notation
    static_cast<void>(std::snprintf(text.data(), text.size(), format, precision, value));
    return text.data();
}

} // namespace

std::optional<double>
ReadDecimal(std::string_view text)
{
    // strtod would also take spaces, hexadecimal, and words such as "nan".
    if (text.empty() || text[0] == '+' ||
        text.find_first_not_of("0123456789+-.eE") != std::string_view::npos)
    {
        return std::nullopt;
    }
    const ClassicLocale locale;
    const std::string terminated(text);
    char* end = nullptr;
    errno = 0;
    const double value = std::strtod(terminated.c_str(), &end);
    const bool outOfRange = errno == ERANGE && (value == 0 || std::isinf(value));
    return *end != '\0' || outOfRange ? std::nullopt : std::optional(value);
}

std::string
WriteDecimal(double value)
{
    if (!std::isfinite(value))
    {
        return WriteDecimal(value, 1);
    }
    int decimals = 0;
    std::string scientific = Print("%.*e", decimals, value);
    while (ReadDecimal(scientific) != value)
    {
        scientific = Print("%.*e", ++decimals, value);
    }
    const int exponent = std::stoi(scientific.substr(scientific.find('e') + 1));
    const std::string fixed = Print("%.*f", std::max(decimals - exponent, 0), value);
    return fixed.size() <= scientific.size() ? fixed : scientific;
}

std::string
WriteDecimal(double value, int digits)
{
    return Print("%.*g", digits, value);
}

} // namespace pcsma
