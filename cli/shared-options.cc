// SPDX-License-Identifier: GPL-2.0-only

#include "cli/shared-options.h"

namespace pcsma
{

Option
ProbabilityOption()
{
    return {"-p",
            "P",
            "the attempt probability: one number, a comma list in node order, or a CSV file with "
            "the columns node and p"};
}

Option
TxSlotsOption()
{
    return {"-T", "N", "the length of a frame, in slots"};
}

uint32_t
GetTxSlots(const Arguments& arguments)
{
    return static_cast<uint32_t>(arguments.GetInteger("-T", 1, MAX_TX_SLOTS));
}

Option
FormatOption()
{
    return {"--format", "table|csv|json", "how to print the result", "table"};
}

Format
GetFormat(const Arguments& arguments)
{
    const std::string format = arguments.GetString("--format");
    if (format == "table")
    {
        return Format::TABLE;
    }
    return format == "csv" ? Format::CSV : Format::JSON;
}

} // namespace pcsma
