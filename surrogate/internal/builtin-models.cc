// SPDX-License-Identifier: GPL-2.0-only

#include "builtin-models.h"

#include <cstdint>

// The assembler copies each file in, after its size. A generated array would take seconds to
// compile. The assembler's names are set here because Mach-O and ELF decorate them differently.
#ifdef __APPLE__
#define PCSMA_CONSTANTS ".pushsection __TEXT,__const\n"
#else
#define PCSMA_CONSTANTS ".pushsection .rodata\n"
#endif

#define PCSMA_EMBED(symbol, file)                                                                  \
    asm(PCSMA_CONSTANTS ".balign 8\n" #symbol ":\n.quad 2f - 1f\n"                                 \
                        "1:\n.incbin \"" PCSMA_MODEL_DIR "/" file "\"\n2:\n.popsection");          \
    extern const uint64_t symbol[] asm(#symbol) __attribute__((visibility("hidden")))

PCSMA_EMBED(PCSMA_DEFAULT_MODEL, "default.safetensors");
PCSMA_EMBED(PCSMA_PAPER_MODEL, "paper.safetensors");
PCSMA_EMBED(PCSMA_TRAFFIC_MODEL, "traffic.safetensors");

namespace pcsma
{

std::string_view
FindBuiltinModel(std::string_view name)
{
    const uint64_t* file = name == "default"   ? PCSMA_DEFAULT_MODEL
                           : name == "paper"   ? PCSMA_PAPER_MODEL
                           : name == "traffic" ? PCSMA_TRAFFIC_MODEL
                                               : nullptr;
    if (file == nullptr)
    {
        return {};
    }
    return {reinterpret_cast<const char*>(file + 1), file[0]};
}

} // namespace pcsma
