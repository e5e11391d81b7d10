// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_RECEPTION_H
#define PCSMA_RECEPTION_H

#include "graph/traffic.h"

namespace pcsma
{

/**
 * Follows the frames on air at their receivers, under a Reception, and tells which of them
 * can still be read.
 *
 * For hidden terminals it keeps the last slot in which two frames met at each receiver. For SINR
 * it keeps each node's summed power and, for each frame, the receivers that have not yet lost it.
 * Only a start can lose a frame, so those are checked at starts alone.
 */
class Receivers
{
  public:
    void AddNode();

    /// Follow @p description from now on, also for the frames that @p senders have on air.
    void Describe(Reception description, const std::vector<uint32_t>& senders);

    const Reception& GetDescription() const
    {
        return m_description;
    }

    Reception::Rule GetRule() const
    {
        return m_description.rule;
    }

    /// Whether nothing but a collision can lose a frame.
    bool IsIdeal() const
    {
        return pcsma::IsIdeal(m_description);
    }

    /// Whether other frames have spoilt, at @p receiver, the sender's frame from slot @p start.
    bool IsGarbled(uint32_t sender, uint64_t start, uint32_t receiver) const
    {
        return GetRule() == Reception::SINR ? !IsIn(m_radios[sender].readers, receiver)
                                            : m_cleanFrom[receiver] > start;
    }

    /// The share of otherwise sound frames that a link loses.
    double GetLoss(uint32_t sender, uint32_t receiver) const
    {
        return sender < m_losses.size() ? Find(m_losses[sender], receiver) : 0;
    }

    /// @name For hidden terminals
    /// @{

    /// If they @p overlap, the frames that began before @p slot are lost at @p receiver.
    void NoteOverlap(uint32_t receiver, uint64_t slot, bool overlap)
    {
        m_cleanFrom[receiver] += uint64_t{overlap} * (slot - m_cleanFrom[receiver]); // no branch
    }

    /// @}
    /// @name For SINR. Open() all the frames of a slot, Raise() them all, and then prune.
    /// @{

    /// Find the receivers that could read a new frame over those already on air.
    void Open(uint32_t sender);

    /// Put the sender's power on air, or take it off.
    void Raise(uint32_t sender);
    void Lower(uint32_t sender);

    /// Drop the receivers that cannot read the sender any more. @return those, until the next call
    const std::vector<uint32_t>& Prune(uint32_t sender);
    void PruneAll();

    /// Whether the summed power makes the node defer.
    bool IsBusy(uint32_t node) const
    {
        return m_power[node] >= m_sensePower;
    }

    /// Call @p visit with each node that the sender's power reaches, and that power.
    template <typename Visit>
    void ForEachPower(uint32_t sender, const Visit& visit) const
    {
        for (const Link& link : m_radios[sender].powers)
        {
            visit(link.receiver, link.value);
        }
    }

    /// @}

  private:
    /// Powers are in a unit so small that they can be whole numbers, whose sums do not drift.
    struct Link
    {
        uint32_t receiver;
        float value;
    };

    /// A receiver that can read a sender while its summed power stays within a limit.
    struct Reader
    {
        uint32_t receiver;
        double signal;
        double limit;
    };

    struct Radio
    {
        std::vector<Link> powers;
        std::vector<Reader> inRange; ///< who can read it while all else is silent
        std::vector<Reader> readers; ///< who can still read its latest frame
        bool followed{false};        ///< whether it is in m_followed
    };

    /// The value for @p receiver among sorted links, or else 0.
    static double Find(const std::vector<Link>& links, uint32_t receiver);

    static bool IsIn(const std::vector<Reader>& readers, uint32_t receiver);

    void SetPowers();

    Reception m_description;
    std::vector<uint64_t> m_cleanFrom; ///< by receiver: frames that began earlier overlapped there
    std::vector<std::vector<Link>> m_losses; ///< by sender, sorted; empty if there are none
    std::vector<Radio> m_radios;             ///< by sender; empty but for SINR, as are the next two
    std::vector<double> m_power;             ///< by receiver: the sum of the frames on air
    std::vector<uint8_t> m_sending;
    double m_sensePower{0};
    std::vector<uint32_t> m_followed; ///< includes each sender whose frame still has readers
    std::vector<uint32_t> m_pruned;
};

} // namespace pcsma

#endif // PCSMA_RECEPTION_H
