// SPDX-License-Identifier: GPL-2.0-only

#include "pcsma-product-form.h"
#include "pcsma-surrogate.h"

#include <iostream>

int
main()
{
    const pcsma::Graph pair(2, {{0, 1}});
    std::cout << pcsma::ProductForm().Bind(pair)->Evaluate({0.5, 0.5}, 1)[0] << ' '
              << pcsma::Surrogate().Bind(pair)->Evaluate({0.5, 0.5}, 1)[0] << '\n';
}
