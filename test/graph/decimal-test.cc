// SPDX-License-Identifier: GPL-2.0-only

#include "base/decimal.h"

#include <gtest/gtest.h>

#include <charconv>
#include <cmath>
#include <random>

namespace pcsma
{

namespace
{

TEST(Decimal, ReadsOnlyWholeFiniteDecimals)
{
    EXPECT_EQ(ReadDecimal("-.5e1"), -5);
    EXPECT_EQ(ReadDecimal("7."), 7);
    EXPECT_EQ(ReadDecimal("5e-324"), 0x1p-1074);
    for (const char* text :
         {"", "+1", " 1", "1 ", "1,5", "0x10", "nan", "inf", "1e", "-", ".", "1e999", "1e-999"})
    {
        EXPECT_EQ(ReadDecimal(text), std::nullopt) << text;
    }
}

TEST(Decimal, WritesTheShorterNotation)
{
    EXPECT_EQ(WriteDecimal(0), "0");
    EXPECT_EQ(WriteDecimal(0.1), "0.1");
    EXPECT_EQ(WriteDecimal(-0.001), "-0.001");
    EXPECT_EQ(WriteDecimal(0.0001), "1e-04");
    EXPECT_EQ(WriteDecimal(10000), "10000");
    EXPECT_EQ(WriteDecimal(100000), "1e+05");
    EXPECT_EQ(WriteDecimal(-HUGE_VAL), "-inf");
    EXPECT_EQ(WriteDecimal(2.0 / 3, 4), "0.6667");
}

TEST(Decimal, ReadsBackExactlyAndAgreesWithTheStandardLibrary)
{
    std::mt19937_64 random(1);
    for (int i = 0; i < 5000; ++i)
    {
        const int exponent = i % 2 == 0 ? i % 160 - 130 : i % 2090 - 1120;
        const double value = std::ldexp(static_cast<double>(random() >> 11U), exponent);
        ASSERT_EQ(ReadDecimal(WriteDecimal(value)), value);
#ifdef __cpp_lib_to_chars
        std::string text(32, ' ');
        text.resize(std::to_chars(text.data(), text.data() + text.size(), value).ptr - text.data());
        ASSERT_EQ(WriteDecimal(value), text);
#endif
    }
}

} // namespace

} // namespace pcsma
