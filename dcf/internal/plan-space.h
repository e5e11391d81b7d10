// SPDX-License-Identifier: GPL-2.0-only

#ifndef PCSMA_DCF_INTERNAL_PLAN_SPACE_H
#define PCSMA_DCF_INTERNAL_PLAN_SPACE_H

#include "dcf/site-links.h"
#include "dcf/wifi-rates.h"
#include "pcsma-generators.h"
#include "pcsma-site-plan.h"

#include <array>

namespace pcsma
{

/// A plan as a search sees it.
struct Genome
{
    enum Gene
    {
        POWER,  ///< from the least that leaves the margin, to the site's own
        LEVEL,  ///< from no spatial reuse, to the most that the power allows
        WINDOW, ///< over the range, by its logarithm
        COUNT
    };

    /// Per node. Each gene runs from 0 to 1, and past an end it stands for that end.
    std::vector<std::array<double, COUNT>> genes{};
    std::vector<uint32_t> channels{}; ///< per cell
};

/// The legal plans of a site. An ad hoc node is a cell of its own.
class PlanSpace
{
  public:
    /// The arguments must outlive the object. @throws InputError for a bad option
    PlanSpace(const Site& site, const Gains& gains, const PlanOptions& options);

    uint32_t GetNCells() const
    {
        return m_cells.size();
    }

    uint32_t GetCell(uint32_t node) const
    {
        return m_cellOf[node];
    }

    /// The cells that @p cell can disturb on these channels, and itself.
    std::vector<uint32_t> ListNeighbours(uint32_t cell,
                                         const std::vector<uint32_t>& channels) const;

    /// Channels that keep the cells apart: a random greedy colouring, and then single moves.
    std::vector<uint32_t> Colour(Random& random) const;

    /// The same cut in power, LEVEL and window for all nodes, as far as each may have them.
    /// Stations lose half as many dB, since the other cells must hear them.
    Genome MakeCommon(double cutDb,
                      double level,
                      double window,
                      std::vector<uint32_t> channels) const;

    Site Decode(const Genome& genome) const;

  private:
    struct Rival
    {
        uint32_t cell;
        double harm; ///< the share of its capacity that it loses while this cell sends
    };

    struct Cell
    {
        uint32_t head;                    ///< its access point
        std::vector<uint32_t> channels{}; ///< that it may have
        std::vector<uint32_t> stations{};
        std::vector<Rival> victims{};
    };

    void FindVictims(const Gains& gains);
    double GetLeastDbm(uint32_t node, uint32_t channel) const;

    /// The share of the channel @p own that @p other covers.
    double GetOverlap(uint32_t own, uint32_t other) const;

    const Site& m_site;
    const PlanOptions& m_options;
    std::vector<Cell> m_cells;
    std::vector<uint32_t> m_cellOf;
    std::vector<double> m_farthestDb; ///< per node, the loss to the farthest that must hear it
    std::vector<double> m_siblingDb;  ///< per station, the loss to the farthest other of its cell
    std::vector<bool> m_isKept;
    std::vector<bool> m_keepsLevel;
    std::vector<bool> m_sends;
    std::map<uint32_t, std::pair<WifiChannel, double>> m_channels; ///< with GetNeededDbm()
};

} // namespace pcsma

#endif // PCSMA_DCF_INTERNAL_PLAN_SPACE_H
