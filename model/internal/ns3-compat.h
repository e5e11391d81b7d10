// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_NS3_COMPAT_H
#define PCSMA_NS3_COMPAT_H

// All that differs between the supported releases of ns-3.

#include "ns3/enum.h"

namespace ns3
{

/// MakeEnumAccessor(), which needs a template argument from ns-3.41 and rejects it before.
template <typename Owner, typename Enum>
Ptr<const AttributeAccessor>
MakePcsmaEnumAccessor(void (Owner::*setter)(Enum), Enum (Owner::*getter)() const)
{
    return MakeAccessorHelper<decltype(EnumValue(Enum{}))>(setter, getter);
}

} // namespace ns3

#endif // PCSMA_NS3_COMPAT_H
