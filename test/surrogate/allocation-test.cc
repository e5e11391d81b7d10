// SPDX-License-Identifier: GPL-2.0-only

// Counts allocations by replacing operator new, for the whole test program.

#include "pcsma-generators.h"
#include "pcsma-surrogate.h"

#include <gtest/gtest.h>

#include <cstdlib>

namespace
{

thread_local std::size_t g_allocations = 0;

} // namespace

[[gnu::noinline]] void*
operator new(std::size_t size)
{
    ++g_allocations;
    void* memory = std::malloc(size > 0 ? size : 1);
    return memory != nullptr ? memory : throw std::bad_alloc();
}

[[gnu::noinline]] void
operator delete(void* memory) noexcept
{
    std::free(memory);
}

[[gnu::noinline]] void
operator delete(void* memory, std::size_t /* size */) noexcept
{
    std::free(memory);
}

namespace pcsma
{
namespace
{

TEST(NativeBackend, AllocatesNothingOnceBound)
{
    Random random(1);
    const Graph graph = MakeDisk(200, 8, random);
    const auto p = random.Uniforms(200, 0, 0.3);
    for (const char* model : {"default", "paper"})
    {
        const Surrogate surrogate(model);
        const std::size_t unbound = g_allocations;
        const auto bound = surrogate.Bind(graph);
        const std::size_t before = g_allocations;
        ASSERT_GT(before, unbound) << "the library's allocations are not being counted";
        for (uint32_t txSlots : {2, 5})
        {
            bound->Evaluate(p, txSlots);
            bound->Gradient(p);
        }
        EXPECT_EQ(g_allocations, before) << model;
    }
}

} // namespace
} // namespace pcsma
