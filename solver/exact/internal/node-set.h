// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_SOLVER_NODE_SET_H
#define PCSMA_SOLVER_NODE_SET_H

#include <array>
#include <cstddef>
#include <cstdint>

namespace pcsma
{

/// A set of numbers below 64 * WORDS. Unlike std::bitset it can be ordered and walked quickly.
template <std::size_t WORDS>
class NodeSet
{
  public:
    static constexpr uint32_t CAPACITY = 64 * WORDS;

    static NodeSet Of(uint32_t member)
    {
        NodeSet set;
        set.Insert(member);
        return set;
    }

    void Insert(uint32_t member)
    {
        m_words[WordOf(member)] |= uint64_t{1} << (member % 64);
    }

    bool Contains(uint32_t member) const
    {
        return ((m_words[WordOf(member)] >> (member % 64)) & 1U) != 0;
    }

    bool IsEmpty() const
    {
        return *this == NodeSet();
    }

    bool IsSubsetOf(const NodeSet& other) const
    {
        return (*this - other).IsEmpty();
    }

    /// This set or the empty one, chosen without a branch.
    NodeSet KeptIf(bool condition) const
    {
        NodeSet mask;
        mask.m_words.fill(-static_cast<uint64_t>(condition));
        return *this & mask;
    }

    /// The smallest member. The set must not be empty.
    uint32_t GetFirst() const
    {
        uint32_t word = 0;
        while (word + 1 < WORDS && m_words[word] == 0)
        {
            ++word;
        }
        return 64 * word + static_cast<uint32_t>(__builtin_ctzll(m_words[word]));
    }

    uint32_t GetSize() const
    {
        // Without a target flag the compiler's own count is a library call.
        uint64_t size = 0;
        for (uint64_t bits : m_words)
        {
            bits -= (bits >> 1U) & 0x5555555555555555U;
            bits = (bits & 0x3333333333333333U) + ((bits >> 2U) & 0x3333333333333333U);
            size += (((bits + (bits >> 4U)) & 0x0f0f0f0f0f0f0f0fU) * 0x0101010101010101U) >> 56U;
        }
        return static_cast<uint32_t>(size);
    }

    template <typename Visitor>
    void ForEach(Visitor visit) const
    {
        for (uint32_t word = 0; word < WORDS; ++word)
        {
            for (uint64_t bits = m_words[word]; bits != 0; bits &= bits - 1)
            {
                visit(64 * word + static_cast<uint32_t>(__builtin_ctzll(bits)));
            }
        }
    }

    /// Mix the set into a running hash, whose high bits are the best.
    uint64_t Hash(uint64_t hash) const
    {
        for (uint64_t bits : m_words)
        {
            hash = (hash ^ bits) * 0x9e3779b97f4a7c15U;
            hash ^= hash >> 29U;
        }
        return hash * 0xbf58476d1ce4e5b9U;
    }

    NodeSet& operator|=(const NodeSet& other)
    {
        for (std::size_t word = 0; word < WORDS; ++word)
        {
            m_words[word] |= other.m_words[word];
        }
        return *this;
    }

    friend NodeSet operator|(NodeSet a, const NodeSet& b)
    {
        return a |= b;
    }

    friend NodeSet operator&(NodeSet a, const NodeSet& b)
    {
        for (std::size_t word = 0; word < WORDS; ++word)
        {
            a.m_words[word] &= b.m_words[word];
        }
        return a;
    }

    friend NodeSet operator-(NodeSet a, const NodeSet& b)
    {
        for (std::size_t word = 0; word < WORDS; ++word)
        {
            a.m_words[word] &= ~b.m_words[word];
        }
        return a;
    }

    friend bool operator==(const NodeSet& a, const NodeSet& b)
    {
        uint64_t difference = 0;
        for (std::size_t word = 0; word < WORDS; ++word)
        {
            difference |= a.m_words[word] ^ b.m_words[word];
        }
        return difference == 0;
    }

    /// A total order in which a set comes after its proper subsets.
    friend bool operator<(const NodeSet& a, const NodeSet& b)
    {
        std::size_t word = 0;
        while (word + 1 < WORDS && a.m_words[word] == b.m_words[word])
        {
            ++word;
        }
        return a.m_words[word] < b.m_words[word];
    }

  private:
    static uint32_t WordOf(uint32_t member)
    {
        return WORDS == 1 ? 0 : member / 64;
    }

    std::array<uint64_t, WORDS> m_words{};
};

} // namespace pcsma

#endif // PCSMA_SOLVER_NODE_SET_H
