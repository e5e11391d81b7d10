// SPDX-License-Identifier: GPL-2.0-only

// Mutation would hardly ever keep a file's length field, its checksum and thousands of weights in
// step. So each input is tried as a whole file, and then as the header of one with a right length
// and zeros for data. A header may leave out the checksum, so that stops nothing.

#include "surrogate/internal/weights.h"
#include "test/fuzz/fuzz.h"

namespace
{

using namespace pcsma;

void
Read(std::string_view bytes)
{
    test::AllowRefusal([bytes] {
        const Weights weights = FromTensorFile(DecodeTensorFile(bytes));
        for (const TensorSpec& spec : ListTensors(weights.design))
        {
            const auto size = static_cast<int64_t>(weights.tensors.at(spec.name).values.size());
            test::Require(size == spec.GetSize(), "a tensor is as large as its design says");
        }
    });
}

} // namespace

extern "C" int
LLVMFuzzerTestOneInput(const uint8_t* data, std::size_t size)
{
    constexpr std::size_t DATA_BYTES = 10000; // room for a GCN of one layer
    const std::string_view bytes(reinterpret_cast<const char*>(data), size);
    Read(bytes);

    std::string file;
    for (unsigned shift = 0; shift < 64; shift += 8)
    {
        file += static_cast<char>(uint64_t{size} >> shift);
    }
    Read(file.append(bytes).append(DATA_BYTES, '\0'));
    return 0;
}
