// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_INTERNAL_TREE_H
#define PCSMA_INTERNAL_TREE_H

#include "io/internal/graph-readers.h"

namespace pcsma
{

/// What a JSON or GML file holds, with the line of each item. The first item is the root.
class Tree
{
  public:
    enum Kind : uint8_t
    {
        SCALAR,
        ARRAY,
        OBJECT
    };

    using Item = uint32_t;
    using Items = std::vector<Item>;

    explicit Tree(const Source& from)
        : source(from)
    {
    }

    /// Add an item to the innermost open one. An array or an object stays open until Close().
    void Add(std::size_t line, Kind kind, std::string_view key, std::string_view text = {});
    void Close();

    Kind GetKind(Item item) const
    {
        return m_entries[item].kind;
    }

    std::size_t GetLine(Item item) const
    {
        return m_entries[item].line;
    }

    std::string_view GetKey(Item item) const;
    Items GetChildren(Item item) const;

    /// An array as Python prints a tuple, which is what the nodes of a NetworkX grid are.
    std::string GetText(Item item) const;

    /// As GetText(), but for an object the id or name that it has.
    std::string GetName(Item item) const;

    /// The first child whose key, by ToKey(), is one of @p keys.
    std::optional<Item> Find(Item item, std::string_view keys) const;

    /// @p record with the members of @p object, and then those of the objects in it.
    Record Flatten(Item object, Record record = {}) const;

    /// The keys of an object's first members. Those of scalars are left empty.
    Headings GetNestedKeys(Item item) const;

    /// The rows of {"x": [...], "y": [...]}, as pandas writes them, each with its line.
    std::vector<std::pair<std::size_t, Record>> Transpose(Item object) const;

    const Source& source;

  private:
    struct Entry
    {
        uint32_t line;
        uint32_t key;  ///< where it starts in m_text
        uint32_t text; ///< where the key ends; the text runs to the next entry's key
        Item end;      ///< the item past its descendants
        Kind kind;
    };

    std::vector<Entry> m_entries;
    std::string m_text;
    Items m_open;
};

/// Whether @p item is empty, or its key is that of walls, a path or the like, which are no nodes.
bool IsScenery(const Tree& tree, Tree::Item item);

/**
 * Add a record for each point, if @p root has several groups of them, such as access points and
 * stations. @return whether it has
 */
bool AddGroups(const Tree& tree, Tree::Item root, Table& table);

/// The graph whose nodes and links are these items, of which each is a record, a list or a name.
GraphFile ReadNodeLink(const Tree& tree,
                       const Tree::Items& nodes,
                       const Tree::Items& links,
                       GraphFormat format);

} // namespace pcsma

#endif // PCSMA_INTERNAL_TREE_H
