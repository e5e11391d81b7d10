// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-command-line.h"

#include "base/text.h"
#include "pcsma-error.h"

#include <cmath>
#include <iostream>
#include <iterator>

namespace ns3
{

namespace
{

double
ToNumber(const std::string& name, const std::string& text, double min, double max, bool isWhole)
{
    // A lone comma could be a decimal mark or part thousands.
    const auto value =
        text.find(',') == std::string::npos ? pcsma::ParseNumber(text) : std::nullopt;
    if (!value || *value < min || *value > max || (isWhole && *value != std::floor(*value)))
    {
        throw pcsma::InputError("--" + name + " is " + pcsma::Quote(text) + ", but must be a " +
                                (isWhole ? "whole " : "") + "number from " +
                                pcsma::FormatNumber(min, 10) + " to " +
                                pcsma::FormatNumber(max, 10));
    }
    return *value;
}

} // namespace

std::istream&
operator>>(std::istream& stream, PcsmaCommandLine::Option& option)
{
    option.text.assign(std::istreambuf_iterator<char>(stream), {});
    option.isGiven = true;
    return stream;
}

std::ostream&
operator<<(std::ostream& stream, const PcsmaCommandLine::Option& option)
{
    return stream << option.text;
}

PcsmaCommandLine::PcsmaCommandLine(const std::string& file)
    : CommandLine(file),
      m_program(file.substr(file.find_last_of('/') + 1))
{
    m_program = m_program.substr(0, m_program.rfind('.'));
}

void
PcsmaCommandLine::Add(const std::string& name, const std::string& help, Option option)
{
    AddValue(name, help, m_checked.emplace_back(std::move(option)));
}

void
PcsmaCommandLine::AddText(const std::string& name, const std::string& help, std::string& value)
{
    Add(name, help, {value, [&value](const std::string& text) { value = text; }});
}

void
PcsmaCommandLine::AddNumber(const std::string& name,
                            const std::string& help,
                            double& value,
                            double min,
                            double max)
{
    const auto store = [=, &value](const std::string& text) {
        value = ToNumber(name, text, min, max, false);
    };
    Add(name, help, {std::isnan(value) ? "" : pcsma::FormatNumber(value), store});
}

void
PcsmaCommandLine::AddCount(const std::string& name,
                           const std::string& help,
                           uint32_t& value,
                           uint32_t min,
                           uint32_t max)
{
    const auto store = [=, &value](const std::string& text) {
        value = static_cast<uint32_t>(ToNumber(name, text, min, max, true));
    };
    Add(name, help, {std::to_string(value), store});
}

int
PcsmaCommandLine::Run(int argc, char* argv[], const std::function<void()>& program)
{
    const auto report = [this](const std::exception& error, int status) {
        std::cerr << m_program << ": " << error.what() << '\n';
        return status;
    };
    try
    {
        Parse(argc, argv);
        for (const Option& option : m_checked)
        {
            if (option.isGiven)
            {
                option.store(option.text);
            }
        }
        program();
        return 0;
    }
    catch (const pcsma::InputError& error)
    {
        return report(error, 2);
    }
    catch (const pcsma::LimitError& error)
    {
        return report(error, 3);
    }
}

} // namespace ns3
