// SPDX-License-Identifier: GPL-2.0-only

#include "io/internal/dataset-format.h"
#include "test/fuzz/fuzz.h"

#include <sstream>

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, std::size_t size)
{
    using namespace pcsma;
    const auto check = [](const Sample& sample) {
        const auto isShare = [](double x) { return x >= 0 && x <= 1; };
        for (const auto* values : {&sample.p, &sample.throughput})
        {
            test::Require(values->size() == sample.graph.GetNNodes() &&
                              std::all_of(values->begin(), values->end(), isShare),
                          "each node has a p and a label in [0, 1]");
        }
        test::Require(sample.txSlots >= 1 && sample.txSlots <= MAX_TX_SLOTS, "T is in range");
    };
    std::istringstream input(std::string(reinterpret_cast<const char*>(data), size));
    test::AllowRefusal([&] { ParseDataset(input, "file", 5, check); });
    return 0;
}
