// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_TENSOR_FILE_H
#define PCSMA_TENSOR_FILE_H

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

namespace pcsma
{

/// A row-major array of 32-bit floats.
struct StoredTensor
{
    std::vector<int64_t> shape;
    std::vector<float> values;
};

/// The contents of a safetensors file.
struct TensorFile
{
    std::map<std::string, std::string> metadata;
    std::map<std::string, StoredTensor> tensors;
};

/// The file's bytes. A CRC-32 of the tensor data joins the metadata.
std::string EncodeTensorFile(const TensorFile& file);

/**
 * The CRC-32 is checked if there is one, so other tools need not write it.
 * @throws InputError with the cause alone
 */
TensorFile DecodeTensorFile(std::string_view bytes);

/// @throws InputError with the cause alone
TensorFile ReadTensorFile(const std::string& path);

} // namespace pcsma

#endif // PCSMA_TENSOR_FILE_H
