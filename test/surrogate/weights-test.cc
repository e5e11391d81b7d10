// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-error.h"
#include "pcsma-generators.h"
#include "surrogate/internal/weights.h"
#include "test/support/temporary-folder.h"

#include <gmock/gmock.h>

namespace pcsma
{
namespace
{

using testing::HasSubstr;
using testing::ThrowsMessage;

/// A safetensors file with this header, built without the writer.
std::string
MakeFile(const std::string& header, const std::string& data = "")
{
    std::string length(8, '\0');
    length[0] = static_cast<char>(header.size() % 256);
    length[1] = static_cast<char>(header.size() / 256);
    return length + header + data;
}

void
ExpectRefusal(const std::string& bytes, const std::string& cause)
{
    EXPECT_THAT([&] { FromTensorFile(DecodeTensorFile(bytes)); },
                ThrowsMessage<InputError>(HasSubstr(cause)));
}

TensorFile
MakeSmallModel()
{
    return ToTensorFile(RandomWeights({Architecture::GCN, 1}, 1));
}

TEST(TensorFile, ReadsTheLayoutOfTheSpecification)
{
    const auto file =
        DecodeTensorFile(MakeFile(R"({"w":{"dtype":"F32","shape":[2,1],"data_offsets":[0,8]}})",
                                  std::string("\x00\x00\x80\x3f\x00\x00\x20\xc0", 8)));
    EXPECT_THAT(file.tensors.at("w").shape, testing::ElementsAre(2, 1));
    EXPECT_THAT(file.tensors.at("w").values, testing::ElementsAre(1, -2.5));
}

TEST(TensorFile, NamesWhatIsWrong)
{
    const auto tensor = [](const std::string& type, const std::string& shape, int end) {
        return R"({"dtype":")" + type + R"(","shape":)" + shape + R"(,"data_offsets":[0,)" +
               std::to_string(end) + "]}";
    };
    const auto one = [](const std::string& entry, const std::string& data = "abcd") {
        return MakeFile(R"({"w":)" + entry + "}", data);
    };
    ExpectRefusal("", "not a safetensors file");
    ExpectRefusal("0 1\n1 2\n2 3\n", "not a safetensors file");
    ExpectRefusal("\xff\xff\xff\xff\xff\xff\xff\xff{}", "cut short or too long");
    ExpectRefusal(MakeFile("{broken"), "not a JSON object");
    ExpectRefusal(one(std::string(9000, '[')), "nests too deeply");
    ExpectRefusal(MakeFile(R"({"__metadata__":{"a":1}})"), "table of strings");
    ExpectRefusal(one("7"), "no valid shape");
    ExpectRefusal(one(tensor("F32", "[-1]", 4)), "no valid shape");
    ExpectRefusal(one(tensor("F16", "[2]", 4)), "not of type F32");
    ExpectRefusal(one(tensor("F32", "[2]", 8)), "cut short");
    ExpectRefusal(one(tensor("F32", "[65536,65536,65536,65536]", 0)), "does not match its size");
    ExpectRefusal(one(tensor("F32", "[1]", 4), "\xff\xff\xff\x7f"), "not finite");
    ExpectRefusal(one(tensor("F32", "[1]", 4) + R"(,"x":)" + tensor("F32", "[1]", 4)), "overlaps");
    ExpectRefusal(one(tensor("F32", "[1]", 4)), "not a pcsma model");
}

TEST(Weights, SurviveSavingAndLoading)
{
    const test::TemporaryFolder folder;
    Weights saved = RandomWeights({Architecture::EXTENDED, 2, true, Reach::TRIANGLES}, 3);
    saved.range = {2, 9, 11, 40};
    saved.command = "pcsma train \"d\xc3\xa4ta.csv\"\nagain";
    SaveWeights(saved, folder.Path("m"));

    const Weights loaded = LoadWeights(folder.Path("m"));
    EXPECT_EQ(loaded.design.architecture, Architecture::EXTENDED);
    EXPECT_EQ(loaded.design.layers, 2U);
    EXPECT_EQ(loaded.design.reach, Reach::TRIANGLES);
    EXPECT_EQ(loaded.range.minTxSlots, 2U);
    EXPECT_EQ(loaded.range.maxTxSlots, 9U);
    EXPECT_EQ(loaded.range.maxDegree, 11U);
    EXPECT_EQ(loaded.range.maxNodes, 40U);
    EXPECT_EQ(loaded.command, saved.command);
    for (const auto& [name, tensor] : saved.tensors)
    {
        EXPECT_EQ(loaded.tensors.at(name).values, tensor.values) << name;
    }
}

TEST(Weights, RefuseWhatTheyCannotRun)
{
    const auto withMetadata = [](const std::string& key, const std::string& value) {
        TensorFile file = MakeSmallModel();
        file.metadata[key] = value;
        return EncodeTensorFile(file);
    };
    ExpectRefusal(withMetadata("format_version", "2"), "format version 2");
    ExpectRefusal(withMetadata("architecture", "gat"), "architecture must be one of");
    ExpectRefusal(withMetadata("layers", "4000000000"), "layers must be from 1 to 64");
    ExpectRefusal(withMetadata("reach", "two-hops"), "only the extended architecture");
    ExpectRefusal(withMetadata("layers", "2"), "is missing");
    ExpectRefusal(withMetadata("features", "p"), "wrong shape");
    ExpectRefusal(withMetadata("max_T", "8x"), "not a whole number");

    TensorFile extra = MakeSmallModel();
    extra.tensors["layers.1.linear.bias"] = {{1}, {0}};
    ExpectRefusal(EncodeTensorFile(extra), "more tensors");
}

TEST(Weights, AnyFlippedBitOfDataOrAnyCutIsNoticed)
{
    const std::string whole = EncodeTensorFile(MakeSmallModel());
    Random random(4);
    for (int trial = 0; trial < 100; ++trial)
    {
        std::string flipped = whole;
        flipped[whole.size() - 1 - random.Below(8000)] ^= static_cast<char>(1 << random.Below(8));
        EXPECT_THROW(DecodeTensorFile(flipped), InputError);
        EXPECT_THROW(DecodeTensorFile(whole.substr(0, random.Below(whole.size()))), InputError);
    }
}

} // namespace
} // namespace pcsma
