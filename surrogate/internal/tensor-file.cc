// SPDX-License-Identifier: GPL-2.0-only

#include "tensor-file.h"

#include "pcsma-error.h"

#include <boost/crc.hpp>
#include <boost/endian/conversion.hpp>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

namespace pcsma
{

namespace
{

using Json = nlohmann::json;
using boost::endian::order;

constexpr std::size_t LENGTH_BYTES = 8;
constexpr std::size_t MAX_HEADER_BYTES = std::size_t{4} << 20;
constexpr std::size_t MAX_FILE_BYTES = std::size_t{256} << 20;
constexpr const char* METADATA = "__metadata__";
constexpr const char* CHECKSUM = "crc32";

const unsigned char*
AsBytes(std::string_view text)
{
    return reinterpret_cast<const unsigned char*>(text.data());
}

std::string
Checksum(std::string_view data)
{
    boost::crc_32_type crc;
    crc.process_bytes(data.data(), data.size());
    return std::to_string(crc.checksum());
}

/// A name from the file, made safe for a one-line message.
std::string
Quote(const std::string& name)
{
    return Json(name.substr(0, 80)).dump(-1, ' ', true, Json::error_handler_t::replace);
}

Json
ParseHeader(std::string_view text)
{
    const auto refuseNesting = [](int depth, Json::parse_event_t, const Json&) {
        if (depth > 3)
        {
            throw InputError("its header nests too deeply");
        }
        return true;
    };
    Json header = Json::parse(text, refuseNesting, false);
    if (!header.is_object())
    {
        throw InputError("its header is not a JSON object");
    }
    return header;
}

bool
IsListOfSizes(const Json& entry, const char* key)
{
    const auto list = entry.find(key);
    return list != entry.end() && list->is_array() &&
           std::all_of(list->begin(), list->end(), [](const Json& size) {
               return size.is_number_unsigned() && size.get<uint64_t>() <= MAX_FILE_BYTES;
           });
}

/// @param unclaimed the data bytes that no tensor has taken yet, which bounds all allocation
StoredTensor
DecodeTensor(const std::string& name,
             const Json& entry,
             std::string_view data,
             std::size_t& unclaimed)
{
    const auto fail = [&name](const char* cause) {
        return InputError("tensor " + Quote(name) + " " + cause);
    };
    if (!IsListOfSizes(entry, "shape") || !IsListOfSizes(entry, "data_offsets") ||
        entry["data_offsets"].size() != 2)
    {
        throw fail("has no valid shape and offsets");
    }
    if (entry.value("dtype", Json()) != "F32")
    {
        throw fail("is not of type F32");
    }
    const auto begin = entry["data_offsets"][0].get<std::size_t>();
    const auto end = entry["data_offsets"][1].get<std::size_t>();
    if (begin > end || end > data.size())
    {
        throw fail("lies past the end of the file, which may be cut short");
    }
    if (end - begin > unclaimed)
    {
        throw fail("overlaps another");
    }
    unclaimed -= end - begin;

    StoredTensor tensor{entry["shape"].get<std::vector<int64_t>>(), {}};
    uint64_t bytes = sizeof(float);
    for (int64_t size : tensor.shape)
    {
        bytes = std::min<uint64_t>(bytes * static_cast<uint64_t>(size), MAX_FILE_BYTES + 1);
    }
    if (bytes != end - begin)
    {
        throw fail("has a shape that does not match its size");
    }
    tensor.values.reserve(bytes / sizeof(float));
    for (std::size_t at = begin; at < end; at += sizeof(float))
    {
        tensor.values.push_back(
            boost::endian::endian_load<float, sizeof(float), order::little>(AsBytes(data) + at));
        if (!std::isfinite(tensor.values.back()))
        {
            throw fail("holds a value that is not finite");
        }
    }
    return tensor;
}

template <typename T>
void
AppendLittleEndian(std::string& bytes, T value)
{
    unsigned char encoded[sizeof(T)];
    boost::endian::endian_store<T, sizeof(T), order::little>(encoded, value);
    bytes.append(reinterpret_cast<const char*>(encoded), sizeof(T));
}

} // namespace

std::string
EncodeTensorFile(const TensorFile& file)
{
    Json header;
    std::string data;
    for (const auto& [name, tensor] : file.tensors)
    {
        const std::size_t begin = data.size();
        for (float value : tensor.values)
        {
            AppendLittleEndian(data, value);
        }
        header[name] = {{"dtype", "F32"},
                        {"shape", tensor.shape},
                        {"data_offsets", {begin, data.size()}}};
    }
    header[METADATA] = file.metadata;
    header[METADATA][CHECKSUM] = Checksum(data);

    std::string text = header.dump(-1, ' ', false, Json::error_handler_t::replace);
    text.append((8 - text.size() % 8) % 8, ' '); // Readers that map the file want aligned data.
    std::string bytes;
    AppendLittleEndian<uint64_t>(bytes, text.size());
    return bytes + text + data;
}

TensorFile
DecodeTensorFile(std::string_view bytes)
{
    if (bytes.size() <= LENGTH_BYTES || bytes[LENGTH_BYTES] != '{')
    {
        throw InputError("it is not a safetensors file");
    }
    const uint64_t length = boost::endian::load_little_u64(AsBytes(bytes));
    if (length > MAX_HEADER_BYTES || length > bytes.size() - LENGTH_BYTES)
    {
        throw InputError("its header is cut short or too long");
    }
    const Json header = ParseHeader(bytes.substr(LENGTH_BYTES, length));
    const std::string_view data = bytes.substr(LENGTH_BYTES + length);

    TensorFile file;
    std::size_t unclaimed = data.size();
    for (const auto& [name, entry] : header.items())
    {
        if (name != METADATA)
        {
            file.tensors[name] = DecodeTensor(name, entry, data, unclaimed);
        }
        else if (entry.is_object() && std::all_of(entry.begin(), entry.end(), [](const Json& v) {
                     return v.is_string();
                 }))
        {
            entry.get_to(file.metadata);
        }
        else
        {
            throw InputError("its metadata is not a table of strings");
        }
    }
    const auto checksum = file.metadata.extract(CHECKSUM);
    if (checksum && checksum.mapped() != Checksum(data))
    {
        throw InputError("its checksum does not match, so it is damaged or was edited; if you "
                         "edited it, delete 'crc32' from its metadata");
    }
    return file;
}

TensorFile
ReadTensorFile(const std::string& path)
{
    std::error_code error;
    const auto size = std::filesystem::file_size(path, error);
    if (error)
    {
        throw InputError(error.message());
    }
    if (size > MAX_FILE_BYTES)
    {
        throw InputError("it is larger than 256 MiB, the limit for a model");
    }
    std::string bytes(size, '\0');
    if (!std::ifstream(path, std::ios::binary).read(bytes.data(), std::streamsize(size)))
    {
        throw InputError("it cannot be read");
    }
    return DecodeTensorFile(bytes);
}

} // namespace pcsma
