// SPDX-License-Identifier: GPL-2.0-only

#include "dcf/site-settings.h"

#include "base/text.h"
#include "dcf/wifi-rates.h"
#include "pcsma-error.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace pcsma
{

namespace
{

constexpr std::array<std::string_view, 3> RATE_RULES{"fixed", "auto", "sensitivity"};

/// Call @p visit with the name and the field of each setting.
template <typename Visit>
void
VisitSettings(Site& site, const Visit& visit)
{
    visit("wifi", site.wifi.standard);
    visit("rate_rule", site.wifi.rateRule);
    visit("rate", site.wifi.rate);
    visit("payload", site.wifi.payload);
    visit("rts", site.wifi.hasRts);
    visit("aggregation", site.wifi.aggregation);
    visit("guard", site.wifi.guardNs);
    visit("streams", site.wifi.streams);
    visit("sinr_threshold", site.wifi.sinrThresholdDb);
    visit("limits_all_retries", site.wifi.limitsAllRetries);
    visit("reference_loss", site.radio.referenceLossDb);
    visit("exponent", site.radio.exponent);
    visit("loss_per_metre", site.radio.lossPerMetreDb);
    visit("noise", site.noiseDbm);
    visit("sense_threshold", site.senseDbm);
    visit("detect_threshold", site.detectDbm);
    visit("colours", site.hasColours);
    visit("separate_channels", site.hasSeparateChannels);
    visit("leakage", site.hasLeakage);
}

/// Each setting as name=value.
std::vector<std::string>
ListSettings(Site site)
{
    std::vector<std::string> all;
    VisitSettings(site, [&all](const char* name, const auto& field) {
        using Field = std::decay_t<decltype(field)>;
        std::string& text = all.emplace_back(name).append("=");
        if constexpr (std::is_same_v<Field, std::string>)
        {
            text += FindStandard(field).name;
        }
        else if constexpr (std::is_same_v<Field, RateRule>)
        {
            text += RATE_RULES.at(static_cast<std::size_t>(field));
        }
        else
        {
            text += FormatNumber(std::optional<double>(field).value_or(NAN));
        }
    });
    return all;
}

double
GetNumber(const std::string& name, const std::string& text)
{
    const double number = ParseNumber(text).value_or(NAN);
    return std::isfinite(number)
               ? number
               : throw InputError(Quote(name) + " has " + Quote(text) + ", which is no number");
}

template <typename Field>
void
Assign(Field& field, const std::string& name, const std::string& text)
{
    bool isValid = true;
    if constexpr (std::is_same_v<Field, std::string>)
    {
        field = FindStandard(text).name;
    }
    else if constexpr (std::is_same_v<Field, RateRule>)
    {
        const auto* found = std::find(RATE_RULES.begin(), RATE_RULES.end(), text);
        isValid = found != RATE_RULES.end();
        field = static_cast<RateRule>(isValid ? found - RATE_RULES.begin() : 0);
    }
    else if constexpr (std::is_integral_v<Field>)
    {
        const int64_t number = ParseWholeNumber(text).value_or(-1);
        field = static_cast<Field>(number);
        isValid = static_cast<int64_t>(field) == number;
    }
    else
    {
        field = GetNumber(name, text);
    }
    if (!isValid)
    {
        throw InputError("the setting " + name + " cannot be " + Quote(text));
    }
}

/// Call @p take with each name and value. A name may hold spaces.
template <typename Take>
void
ForEachPair(std::string_view cell, const Take& take)
{
    while (!(cell = Trim(cell)).empty())
    {
        const std::size_t sign = cell.find('=');
        if (sign == std::string_view::npos)
        {
            throw InputError(Quote(cell) + " is not of the form name=value");
        }
        const std::string name(Trim(cell.substr(0, sign)));
        cell = Trim(cell.substr(sign + 1));
        const std::string value(cell.substr(0, cell.find(' ')));
        take(name, value);
        cell.remove_prefix(value.size());
    }
}

} // namespace

std::string
FormatSettings(const Site& site)
{
    const std::vector<std::string> defaults = ListSettings({});
    std::vector<std::string> all = ListSettings(site);
    const auto isDefault = [&defaults](const std::string& setting) {
        return std::count(defaults.begin(), defaults.end(), setting) > 0;
    };
    all.erase(std::remove_if(all.begin(), all.end(), isDefault), all.end());
    return Join(all, " ");
}

void
ReadSettings(const std::string& cell, Site& site)
{
    ForEachPair(cell, [&site](const std::string& name, const std::string& value) {
        std::vector<std::string> known;
        VisitSettings(site, [&](const char* own, auto& field) {
            known.emplace_back(own);
            ToKey(own) == ToKey(name) ? Assign(field, own, value) : void();
        });
        site.wifi.rateRule = site.wifi.rate > 0 ? RateRule::FIXED : site.wifi.rateRule;
        const auto isIt = [&name](const std::string& own) { return ToKey(own) == ToKey(name); };
        if (std::none_of(known.begin(), known.end(), isIt))
        {
            throw InputError("the setting " + Quote(name) + " is not one of " + Join(known, ", "));
        }
    });
}

std::vector<std::string>
FormatLosses(const Site& site, const std::vector<std::string>& names)
{
    constexpr int DIGITS = 6; // a thousandth of a dB
    std::vector<std::string> cells(names.size());
    for (const auto& [pair, loss] : site.losses)
    {
        const std::string& name = names.at(pair.second);
        if (name.find('=') != std::string::npos)
        {
            throw InputError("a list of losses cannot name " + Quote(name) + ", as that has a =");
        }
        if (std::string& cell = cells.at(pair.first); loss < HUGE_VAL)
        {
            cell += (cell.empty() ? "" : " ") + name + "=" + FormatNumber(loss, DIGITS);
        }
    }
    return cells;
}

void
ReadLosses(const std::string& cell, uint32_t from, const NodeNames& names, Site& site)
{
    ForEachPair(cell, [&](const std::string& name, const std::string& value) {
        const auto to = names.find(name);
        if (to == names.end() || to->second == from)
        {
            throw InputError("the losses name " + Quote(name) + ", which is no other node");
        }
        site.losses[{from, to->second}] = GetNumber(name, value);
    });
}

} // namespace pcsma
