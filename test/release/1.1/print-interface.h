// SPDX-License-Identifier: GPL-2.0-only

#ifndef RELEASE_PRINT_INTERFACE_H
#define RELEASE_PRINT_INTERFACE_H

#include "print.h"

#include "ns3/type-id.h"

/// The attributes and trace sources of a type, with those that it inherits.
inline void
PrintInterface(const std::string& name)
{
    for (auto type = ns3::TypeId::LookupByName(name); type.HasParent(); type = type.GetParent())
    {
        const bool isOurs = type.GetName().find("Pcsma") != std::string::npos;
        for (std::size_t i = 0; isOurs && i < type.GetAttributeN(); ++i)
        {
            Print("attribute", name, type.GetAttribute(i).name);
        }
        for (std::size_t i = 0; isOurs && i < type.GetTraceSourceN(); ++i)
        {
            Print("trace", name, type.GetTraceSource(i).name, type.GetTraceSource(i).callback);
        }
    }
}

#endif // RELEASE_PRINT_INTERFACE_H
